"""The serializer and the deserializer of record keys."""

import os
from collections.abc import Mapping
from typing import Any, Literal, final

from . import _context, _stock
from ._arguments import Bytes, as_record_key, choice
from ._context import Context, KeyNote
from ._errors import S4Error
from ._locked import Kms
from ._wrapper import Inner, Unwrapper, Wrapper, on_topic


@final
class S4KeySerializer(Wrapper):
    """Hides what `inner` returns, or without one the record key itself, if the keyring has a secret for the topic."""

    def __init__(
        self,
        inner: Inner | None = None,
        *,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int = 5000,
        kms: Kms | None = None,
        kms_recheck_ms: int = 300_000,
        kms_max_outage_ms: int | None = None,
        wrapped_errors: Literal["redact", "show"] = "redact",
        topic_aliases: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(
            inner, keyring, keyring_reload_ms, kms, kms_recheck_ms, kms_max_outage_ms, wrapped_errors, topic_aliases
        )

    def __call__(self, key: object, context: Context | str | None) -> bytes | None:
        """Gives the record key as it is to be stored. S4Serializer learns of it through the same context."""
        topic = _begin(context)
        serialized = self._call_inner(key, context)
        try:
            stored, secret = self._record_keys.hide(topic, as_record_key(serialized))
        except S4Error as e:
            raise on_topic(topic, e) from None
        _context.leave_note(context, KeyNote(topic, stored, secret.id if secret else None, key))
        return stored


@final
class S4KeyDeserializer(Unwrapper):
    """Reveals a record key if the keyring has a secret for the topic, and gives it to `inner`."""

    def __init__(
        self,
        inner: Inner | None = None,
        *,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int = 5000,
        kms: Kms | None = None,
        kms_recheck_ms: int = 300_000,
        kms_max_outage_ms: int | None = None,
        wrapped_errors: Literal["redact", "show"] = "redact",
        topic_aliases: Mapping[str, str] | None = None,
        schema_id_header: Literal["ignore", "accept"] = "ignore",
    ) -> None:
        self._hide_header = choice("schema_id_header", schema_id_header, "ignore", "accept") == "ignore"
        super().__init__(
            inner, keyring, keyring_reload_ms, kms, kms_recheck_ms, kms_max_outage_ms, wrapped_errors, topic_aliases
        )

    def __call__(self, key: Bytes | None, context: Context | str | None) -> Any:
        """Takes the record key as it is stored. S4Deserializer learns of it through the same context."""
        _stock.check_call()
        topic = _begin(context)
        try:
            stored = as_record_key(key)
            revealed, secret = self._record_keys.reveal(topic, stored)
        except S4Error as e:
            raise on_topic(topic, e) from None
        result = self._call_inner(revealed, context, "__key_schema_id" if secret and self._hide_header else None)
        _context.leave_note(context, KeyNote(topic, stored, secret.id if secret else None))
        return result


def _begin(context: Context | str | None) -> str:
    topic = _context.topic_of(context)
    if getattr(context, "field", None) == "value":
        raise S4Error("misconfigured", "This serde is for record keys. For values, use S4Serializer or S4Deserializer.")
    _context.take_note(context, topic)  # If this call fails, that of an earlier record must not stand for it.
    return topic
