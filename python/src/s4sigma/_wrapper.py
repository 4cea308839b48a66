"""What the four serdes share: the keyring, and the user's serde inside."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from . import _arguments, _context, _stock
from ._errors import S4ConfigError, S4Error, describe
from ._keys import Keys
from ._locked import Kms
from ._record_keys import RecordKeys

Inner = Callable[[Any, Any], Any]
_NO_NULL = "The person was erased, and the inner serde takes no null for their fields. So the record counts as erased."


class Wrapper:
    def __init__(
        self,
        inner: Inner | None,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int,
        kms: Kms | None,
        kms_recheck_ms: int,
        kms_max_outage_ms: int | None,
        wrapped_errors: str,
        topic_aliases: Mapping[str, str] | None,
    ) -> None:
        if inner is not None and not _arguments.is_function(inner):
            raise S4ConfigError("inner must be an instance or a function that takes (value, context), and not async.")
        pairs = kms.items() if isinstance(kms, Mapping) else ()
        usable = pairs and all(isinstance(uri, str) and _arguments.is_function(f) for uri, f in pairs)
        if kms is not None and not usable:
            raise S4ConfigError("kms must map the URI of each KMS key to a function that unwraps, and is not async.")
        for name, ms, least in ("keyring_reload_ms", keyring_reload_ms, 10), ("kms_recheck_ms", kms_recheck_ms, 100):
            if not isinstance(ms, int) or ms < least:
                raise S4ConfigError(f"{name} must be a whole number, and {least} or more.")
        if kms_max_outage_ms is not None:
            if kms is None:
                raise S4ConfigError("kms_max_outage_ms limits nothing without kms=. Pass that, or remove the limit.")
            if not isinstance(kms_max_outage_ms, int) or kms_max_outage_ms < kms_recheck_ms:
                raise S4ConfigError(
                    f"kms_max_outage_ms must be a whole number, and no less than kms_recheck_ms ({kms_recheck_ms})."
                )
        self._inner = inner
        self._show = _arguments.choice("wrapped_errors", wrapped_errors, "redact", "show") == "show"
        self._aliases = _arguments.aliases("topic_aliases", topic_aliases)
        self._keys = Keys(keyring, keyring_reload_ms, kms or {}, kms_recheck_ms, kms_max_outage_ms, self._show)
        self._record_keys = RecordKeys(self._keys, self._aliases)

    def set_cluster_id_resolver(self, resolver: Callable[[], Any]) -> None:
        """confluent-kafka's clients call this, and the inner serde may choose its subject by it."""
        getattr(self._inner, "set_cluster_id_resolver", lambda _: None)(resolver)

    def __reduce__(self) -> NoReturn:
        raise TypeError("A copy would repeat a session. Make an instance in each process, unless that is forked.")

    def _call_inner(self, value: object, context: object, unseen: str | None = None, erased: bool = False) -> Any:
        """`unseen` is the header with a schema id, which nobody authenticated, if the inner serde must not see it.

        `erased` is whether an erased field has become null in the value, which the inner serde's types may not allow.
        """
        if self._inner is None or value is None:
            return value
        shown = _context.without_header(context, unseen) if unseen else context
        try:
            if (result := self._inner(value, shown)) is not None or not erased:
                return result
            failure = S4Error("erased", f"{_NO_NULL} It gave None.")
        except Exception as e:
            message = f"The inner serde raised {describe(e, self._show)}"
            if erased and _blames_the_value(e):
                failure = S4Error("erased", f"{_NO_NULL} {message}")
            else:
                if shown is not context:
                    message += f" The header {unseen} was kept from it. If the id is only there, see schema_id_header=."
                failure = S4Error("wrapped-serde", message)
            failure.__cause__ = e if self._show else None
        raise failure  # Out here, the exception does not become its __context__.


class Unwrapper(Wrapper):
    """A deserializer, which must not run in a consumer that loses the record at which it fails."""

    _meets_erased = False

    def set_cluster_id_resolver(self, resolver: Callable[[], Any]) -> None:
        """DeserializingConsumer calls this as it is made, when a refusal costs no record."""
        _stock.check_construction(self._meets_erased)
        super().set_cluster_id_resolver(resolver)

    def set_async_cluster_id_resolver(self, resolver: object) -> None:
        """Only AsyncDeserializingConsumer calls this, as it is made."""
        _stock.refuse_async()


def _blames_the_value(error: Exception) -> bool:
    """Any other failure, such as a schema registry's, may pass, and must not cost the record."""
    of_an_answer = OSError | json.JSONDecodeError | UnicodeDecodeError  # No null causes these, but an error page does.
    if isinstance(error, of_an_answer) or isinstance(error.__cause__ or error.__context__, of_an_answer):
        return False
    by_name = type(error).__name__.endswith(("ValidationError", "SerializationError"))
    return by_name or isinstance(error, ValueError | TypeError | AttributeError | AssertionError)


def on_topic(topic: str, error: S4Error) -> S4Error:
    return S4Error(error.reason, f"Topic {topic}. {error.args[1]}")
