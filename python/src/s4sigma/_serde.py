"""The serializer and the deserializer. Their options mirror the settings in docs/reference/settings.md."""

import inspect
import os
import re
from collections.abc import Callable, Collection, Mapping
from types import EllipsisType
from typing import Any, Literal, NoReturn, Protocol, final

from . import _headers, _record, _stock
from ._errors import S4ConfigError, S4Error, describe
from ._fields import Fields
from ._keys import Keys
from ._locked import Kms
from ._paths import Paths
from ._patterns import RULE, Patterns, is_pattern
from ._reader import Reader, RecordKey
from ._writer import Writer

Inner = Callable[[Any, Any], Any]
Binding = Literal["topic", "key", "none"]
Bytes = bytes | bytearray | memoryview


class Context(Protocol):
    """Such as confluent-kafka's SerializationContext."""

    @property
    def topic(self) -> str: ...


class _Wrapper:
    def __init__(
        self,
        inner: Inner | None,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int,
        kms: Kms | None,
        kms_recheck_ms: int,
        kms_max_outage_ms: int | None,
        bind: Binding | Collection[Binding],
        wrapped_errors: str,
        plain_topics: str | Collection[str],
    ) -> None:
        if inner is not None and not _is_function(inner):
            raise S4ConfigError("inner must be an instance or a function that takes (value, context), and not async.")
        pairs = kms.items() if isinstance(kms, Mapping) else ()
        if kms is not None and not (pairs and all(isinstance(uri, str) and _is_function(f) for uri, f in pairs)):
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
        bound = {_choice("bind", each, "topic", "key", "none") for each in _texts("bind", bind)}
        if "none" in bound and len(bound) > 1:
            raise S4ConfigError('In bind=, "none" stands alone. Remove it, or the others.')
        self._unbound = "none" in bound
        self._bind = _record.TOPIC * ("topic" in bound) | _record.KEY * ("key" in bound)
        plain = _texts("plain_topics", plain_topics)
        if not all(map(is_pattern, plain)):
            raise S4ConfigError(f"plain_topics takes a list of patterns. {RULE}.")
        self._plain = Patterns(plain)
        self._inner, self._show = inner, _choice("wrapped_errors", wrapped_errors, "redact", "show") == "show"
        self._keys = Keys(keyring, keyring_reload_ms, kms or {}, kms_recheck_ms, kms_max_outage_ms, self._show)

    def set_cluster_id_resolver(self, resolver: Callable[[], Any]) -> None:
        """confluent-kafka's clients call this, and the inner serde may choose its subject by it."""
        getattr(self._inner, "set_cluster_id_resolver", lambda _: None)(resolver)

    def __reduce__(self) -> NoReturn:
        raise TypeError("A copy would repeat a session. Make an instance in each process, unless that is forked.")

    def _place(self, context: Context | str | None, key: Bytes | str | EllipsisType | None) -> tuple[str, RecordKey]:
        topic = context if isinstance(context, str) else getattr(context, "topic", None)
        if not topic or not isinstance(topic, str):
            raise S4Error("misconfigured", "The topic is not known. Pass a SerializationContext, or the topic's name.")
        if getattr(context, "field", None) == "key":
            raise S4Error("misconfigured", "Ciphertext in a record key would break partitioning. Wrap only the value.")
        if key is ... and self._bind & _record.KEY and not self._plain.matching(topic):
            raise S4Error("misconfigured", 'With "key" in bind=, pass key= in each call, even if it is None.')
        return topic, key if key is None or key is ... else _bytes(key, "The record key")

    def _call_inner(self, inner: Inner, value: object, context: Context | str | None, hint: str = "") -> Any:
        try:
            return inner(value, context)
        except Exception as e:
            failure = S4Error("wrapped-serde", f"The inner serde raised {describe(e, self._show)}{hint}")
            failure.__cause__ = e if self._show else None
        raise failure  # Out here, the exception does not become its __context__.


@final
class S4Serializer(_Wrapper):
    """Encrypts what `inner` returns, or without one the value itself. Threads may share an instance."""

    def __init__(
        self,
        inner: Inner | None = None,
        *,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int = 5000,
        kms: Kms | None = None,
        kms_recheck_ms: int = 300_000,
        kms_max_outage_ms: int | None = None,
        bind: Binding | Collection[Binding] = (),
        wrapped_errors: Literal["redact", "show"] = "redact",
        plain_topics: str | Collection[str] = (),
        compression: Literal["auto", "zstd", "none"] = "auto",
        schema_prefix: Literal["encrypt", "clear"] = "encrypt",
    ) -> None:
        super().__init__(
            inner,
            keyring,
            keyring_reload_ms,
            kms,
            kms_recheck_ms,
            kms_max_outage_ms,
            bind,
            wrapped_errors,
            plain_topics,
        )
        flags = 0 if self._unbound else self._bind | _record.TOPIC
        self._writer = Writer(self._keys, flags, _choice("compression", compression, "auto", "zstd", "none"))
        self._clear = _choice("schema_prefix", schema_prefix, "encrypt", "clear") == "clear"
        if self._clear and type(inner).__module__ == "confluent_kafka.serialization":
            raise S4ConfigError('This serializer writes no schema id, so schema_prefix="clear" would show plaintext.')

    def __call__(
        self,
        value: object,
        context: Context | str | None,
        *,
        partition: int | None = None,
        key: Bytes | str | EllipsisType | None = ...,
    ) -> bytes | None:
        """Seals a value, in the session of `partition` if that is given. `key` is the record key as it is sent."""
        topic, record_key = self._place(context, key)
        if value is not None and self._inner is not None:
            value = self._call_inner(self._inner, value, context)
        if value is None:
            return None
        try:
            data = _bytes(value, "What is to be encrypted")
            if self._plain.matching(topic):
                return data
            cut = _prefix_length(data, context) if self._clear else 0
            return self._writer.seal(
                data[:cut], data[cut:], topic, partition, None if record_key is ... else record_key
            )
        except S4Error as e:
            raise S4Error(e.reason, f"Topic {topic}. {e.args[1]}") from None


@final
class S4Deserializer(_Wrapper):
    """Decrypts a value, or with `fields` those of its JSON, and gives it to `inner`. Threads may share an instance."""

    def __init__(
        self,
        inner: Inner | None = None,
        *,
        keyring: "str | os.PathLike[str]",
        keyring_reload_ms: int = 5000,
        kms: Kms | None = None,
        kms_recheck_ms: int = 300_000,
        kms_max_outage_ms: int | None = None,
        bind: Binding | Collection[Binding] = (),
        wrapped_errors: Literal["redact", "show"] = "redact",
        plain_topics: str | Collection[str] = (),
        plaintext: Literal["reject", "accept"] = "reject",
        topic_aliases: Mapping[str, str] | None = None,
        fields: str | Collection[str] | None = None,
        fields_absent: Literal["fail", "allow"] = "fail",
        fields_envelope: Literal["auto", "always", "never"] = "auto",
        fields_decimal_format: Literal["base64", "numeric"] = "base64",
        fields_sealed: str | Collection[str] = (),
        fields_aliases: Mapping[str, str] | None = None,
        schema_id_header: Literal["ignore", "accept"] = "ignore",
    ) -> None:
        super().__init__(
            inner,
            keyring,
            keyring_reload_ms,
            kms,
            kms_recheck_ms,
            kms_max_outage_ms,
            bind,
            wrapped_errors,
            plain_topics,
        )
        accept = _choice("plaintext", plaintext, "reject", "accept") == "accept"
        if accept and self._bind:
            raise S4ConfigError('plaintext="accept" would let anyone get around bind=. Use plain_topics=.')
        accepted = Patterns(["*"]) if accept else self._plain
        reader = Reader(self._keys, self._bind, _aliases("topic_aliases", topic_aliases), accepted)
        allow_absent = _choice("fields_absent", fields_absent, "fail", "allow") == "allow"
        envelope = _choice("fields_envelope", fields_envelope, "auto", "always", "never")
        numeric = _choice("fields_decimal_format", fields_decimal_format, "base64", "numeric") == "numeric"
        self._hide_header = _choice("schema_id_header", schema_id_header, "ignore", "accept") == "ignore"
        self._open: Callable[[bytes, str, RecordKey], bytes] = reader.open
        sealed, earlier = _texts("fields_sealed", fields_sealed), _aliases("fields_aliases", fields_aliases)
        if fields is not None:
            paths = Paths(_texts("fields", fields), sealed, earlier)
            self._open = Fields(reader, paths, self._plain, allow_absent, envelope, numeric).open
        elif sealed or earlier:
            raise S4ConfigError("fields_sealed and fields_aliases do nothing without fields=. Name the fields to open.")

    def set_cluster_id_resolver(self, resolver: Callable[[], Any]) -> None:
        """DeserializingConsumer calls this as it is made, when a refusal costs no record."""
        _stock.check_construction()
        super().set_cluster_id_resolver(resolver)

    def set_async_cluster_id_resolver(self, resolver: object) -> None:
        """Only AsyncDeserializingConsumer calls this, as it is made."""
        _stock.refuse_async()

    def __call__(
        self, value: Bytes | None, context: Context | str | None, *, key: Bytes | str | EllipsisType | None = ...
    ) -> Any:
        """Opens a value. `key` is the record key as it is stored, which a value that is bound to it needs."""
        _stock.check_call()
        topic, record_key = self._place(context, key)
        if value is None:
            return None
        try:
            data = self._open(_bytes(value, "What is to be decrypted"), topic, record_key)
        except S4Error as e:
            raise S4Error(e.reason, f"Topic {topic}. {e.args[1]}") from None
        if self._inner is None:
            return data
        shown = _headers.without_schema_id(context) if self._hide_header else context
        hint = f" The header {_headers.SCHEMA_ID} was kept from it. If the id is only there, see schema_id_header=."
        return self._call_inner(self._inner, data, shown, "" if shown is context else hint)


def _choice(option: str, value: str, *allowed: str) -> str:
    if value not in allowed:
        raise S4ConfigError(f"{option} takes only {', '.join(map(repr, allowed))}.")
    return value


def _texts(option: str, value: str | Collection[str]) -> list[str]:
    if not (isinstance(value, Collection) and all(isinstance(each, str) for each in value)):
        raise S4ConfigError(f"{option} takes a list of strings.")
    return [value] if isinstance(value, str) else list(value)


def _aliases(option: str, value: Mapping[str, str] | None) -> dict[str, str]:
    value = value or {}
    if not (isinstance(value, Mapping) and all(isinstance(name, str) and name for name in (*value, *value.values()))):
        raise S4ConfigError(f"{option} must map each present name to its earlier one.")
    return dict(value)


def _is_function(given: object) -> bool:
    """Whether a call gives its result: not a coroutine, and not a new instance."""
    if not callable(given) or inspect.isclass(given):
        return False
    return not (inspect.iscoroutinefunction(given) or inspect.iscoroutinefunction(type(given).__call__))


def _bytes(value: object, what: str) -> bytes:
    if type(value) is bytes:
        return value
    if isinstance(value, Bytes):
        return bytes(value)
    # Encoding a lone surrogate would raise an exception that holds the text.
    if isinstance(value, str) and (value.isascii() or not re.search("[\ud800-\udfff]", value)):
        return value.encode()
    raise S4Error("misconfigured", f"{what} is of type {type(value).__name__}. It must be bytes, or valid text.")


def _prefix_length(data: bytes, context: Context | str | None) -> int:
    """Bytes that only look like Confluent's framing are plaintext, so any sign against it counts."""
    headers = getattr(context, "headers", None) or ()
    in_header = any(
        re.search(r"(?i)^(?!.*key).*schema[._-]?id|^apicurio\.value\.", name)
        or (name.lower() == "content-type" and "avro/binary+" in str(content))  # Azure's
        for name, content in (headers.items() if isinstance(headers, Mapping) else headers)
    )
    if in_header or len(data) < _record.PREFIX or data[0] != 0:
        raise S4Error("misconfigured", 'The value does not start with a schema id. Leave out schema_prefix="clear".')
    return _record.PREFIX
