"""The serializer and the deserializer of values. Their options mirror the settings in docs/reference/settings.md."""

import os
import re
from collections.abc import Collection, Mapping
from types import EllipsisType
from typing import Any, Literal, NamedTuple, final

from . import _context, _headers, _record, _secret, _stock, _store
from ._arguments import Bytes, aliases, as_bytes, as_record_key, choice, header_names, texts
from ._context import Context, KeyNote, OwnHeaders
from ._errors import S4ConfigError, S4Error
from ._fields import Fields
from ._locked import Kms
from ._paths import Paths
from ._patterns import RULE, Patterns, is_pattern
from ._people import PersonalKey
from ._person import Person
from ._reader import Reader, RecordKey
from ._wrapper import Inner, Unwrapper, Wrapper, on_topic
from ._writer import Writer

Binding = Literal["topic", "key", "none"]
Headers = Mapping[str, Bytes | str | None] | Collection[tuple[str, Bytes | str | None]] | None


class S4Record(NamedTuple):
    """The parts of a record, under the names by which clients take them."""

    key: bytes | None
    value: Any
    headers: list[tuple[str, Any]]

    def __repr__(self) -> str:
        return "S4Record(...)"  # It may hold plaintext.


class _OfValues(Wrapper):
    _KEY_SERDE: str
    _CLIENT: str

    def _configure(
        self, bind: Binding | Collection[Binding], plain_topics: str | Collection[str], headers: str | Collection[str]
    ) -> None:
        bound = {choice("bind", each, "topic", "key", "none") for each in texts("bind", bind)}
        if "none" in bound and len(bound) > 1:
            raise S4ConfigError('In bind=, "none" stands alone. Remove it, or the others.')
        self._unbound = "none" in bound
        self._bind = _record.TOPIC * ("topic" in bound) | _record.KEY * ("key" in bound)
        plain = texts("plain_topics", plain_topics)
        if not all(map(is_pattern, plain)):
            raise S4ConfigError(f"plain_topics takes a list of patterns. {RULE}.")
        self._plain, self._headers = Patterns(plain), header_names(headers)

    def _topic(self, context: Context | str | None) -> str:
        topic = _context.topic_of(context)
        if getattr(context, "field", None) == "key":
            raise S4Error("misconfigured", f"This serde is for values. For record keys, use {self._KEY_SERDE}.")
        return topic

    def _record_key(
        self, context: object, topic: str, note: KeyNote | None, given: Bytes | str | EllipsisType | None
    ) -> RecordKey:
        """For a call that has only the value. Refuses it if the record key or the headers would be left as they are."""
        stored = given if given is ... else as_record_key(given)
        try:
            # This only looks for a missing key serde, so it does not hold up a plain topic while the KMS is down.
            secret = self._record_keys.secret(topic, opened=False)
        except S4Error as e:
            raise on_topic(topic, e) from None
        if self._headers and not (note and isinstance(getattr(context, "headers", None), OwnHeaders)):
            fault = (
                f"headers= needs s4sigma.confluent.{self._CLIENT}, with this very instance for values and an "
                f"{self._KEY_SERDE} for keys. With any other client, call record()."
            )
        elif not note and (secret or (isinstance(stored, bytes) and _secret.id_in(stored))):
            fault = (
                f"Its record keys are hidden. Give s4sigma.confluent.{self._CLIENT} an {self._KEY_SERDE}, or with any "
                "other client call record()."
            )
        elif note and secret and note.secret_id != secret.id:
            fault = (
                f"The {self._KEY_SERDE} lacked its record-key secret. Give both one keyring and the same aliases, or "
                "try again if the secret is new."
            )
        elif note and stored is not ... and stored != note.stored:
            fault = f"key= is not the record key as it is stored. Leave it out, as the {self._KEY_SERDE} passes it on."
        elif not note and stored is ... and self._bind & _record.KEY and not self._plain.matching(topic):
            fault = f'With "key" in bind=, use an {self._KEY_SERDE}, or pass key= in each call, even if it is None.'
        else:
            return note.stored if note else stored
        raise S4Error("misconfigured", f"Topic {topic}. {fault}")


@final
class S4Serializer(_OfValues):
    """Encrypts what `inner` returns, or without one the value itself. Threads may share an instance."""

    _KEY_SERDE, _CLIENT = "S4KeySerializer", "Producer"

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
        topic_aliases: Mapping[str, str] | None = None,
        headers: str | Collection[str] = (),
        person: str | None = None,
        person_store: str | None = None,
        person_store_user: str | None = None,
        person_store_password_file: "str | os.PathLike[str] | None" = None,
        person_recheck_ms: int = 60_000,
    ) -> None:
        self._configure(bind, plain_topics, headers)
        self._person = Person(person, person_store is not None)
        super().__init__(
            inner, keyring, keyring_reload_ms, kms, kms_recheck_ms, kms_max_outage_ms, wrapped_errors, topic_aliases
        )
        flags = 0 if self._unbound else self._bind | _record.TOPIC
        self._writer = Writer(self._keys, flags, choice("compression", compression, "auto", "zstd", "none"))
        self._clear = choice("schema_prefix", schema_prefix, "encrypt", "clear") == "clear"
        if self._clear and type(inner).__module__ == "confluent_kafka.serialization":
            raise S4ConfigError('This serializer writes no schema id, so schema_prefix="clear" would show plaintext.')
        store = _store.named_by(person_store, person_store_user, person_store_password_file, person_recheck_ms)
        self._people = _store.People(store, person_recheck_ms, writes=True) if store and person != "none" else None

    def __call__(
        self,
        value: object,
        context: Context | str | None,
        *,
        partition: int | None = None,
        key: Bytes | str | EllipsisType | None = ...,
    ) -> bytes | None:
        """Seals a value, in the session of `partition` if that is given. `key` is the record key as it is sent."""
        topic = self._topic(context)
        note = _context.take_note(context, topic)
        stored = self._record_key(context, topic, note, key)
        value = self._call_inner(value, context)
        headers: Any = getattr(context, "headers", None)
        try:
            if value is not None and not self._plain.matching(topic):
                self._person.check_call(sees_key=stored is not ..., sees_headers=hasattr(context, "headers"))
            stored = None if stored is ... else stored
            record = self._seal(topic, note.given if note else stored, stored, value, headers, partition)
        except S4Error as e:
            raise on_topic(topic, e) from None
        if self._headers:
            headers[:] = record.headers
        sealed: bytes | None = record.value
        return sealed

    def record(
        self,
        context: Context | str | None,
        key: Bytes | str | None,
        value: object,
        headers: Headers,
        *,
        partition: int | None = None,
    ) -> S4Record:
        """Gives a whole record as it is to be sent: hides its key if the topic has a secret, and seals the rest."""
        topic = self._topic(context)
        value = self._call_inner(value, context)
        own = getattr(context, "headers", None)  # The inner serde may have put a schema id there.
        if own and _context.pairs(own) != _context.pairs(headers):
            raise S4Error("misconfigured", "The context has other headers than the record. Pass context.headers.")
        try:
            stored = self._record_keys.hide(topic, as_record_key(key))[0]
            return self._seal(topic, key, stored, value, headers, partition)
        except S4Error as e:
            raise on_topic(topic, e) from None

    def _seal(
        self, topic: str, key: object, stored: bytes | None, value: object, given: Headers, partition: int | None
    ) -> S4Record:
        """`key` is the record key as the application gave it."""
        data = None if value is None else as_bytes(value, "What is to be encrypted")
        headers = _context.pairs(given)
        if not self._plain.matching(topic):
            person = self._personal_key(topic, key, headers, data is None)
            if data is not None:
                cut = _prefix_length(data, headers) if self._clear else 0
                data = self._writer.seal(data[:cut], data[cut:], topic, partition, stored, person)
            if self._headers:
                headers = _headers.seal(self._writer, self._headers, headers, topic, stored, data is not None, person)
        return S4Record(stored, data, headers)

    def _personal_key(self, topic: str, key: object, headers: _headers.Pairs, tombstone: bool) -> PersonalKey | None:
        if self._people is None or (tombstone and not _headers.any_to_seal(self._headers, headers)):
            return None
        if (name := (self._person.name_in_tombstone if tombstone else self._person.name)(key, headers)) is None:
            return None
        self._writer.key_for_people(topic)  # A topic that cannot take the record adds nobody to the store.
        return self._people.named(name)


@final
class S4Deserializer(_OfValues, Unwrapper):
    """Decrypts a value, or with `fields` those of its JSON, and gives it to `inner`. Threads may share an instance."""

    _KEY_SERDE, _CLIENT = "S4KeyDeserializer", "Consumer"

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
        headers: str | Collection[str] = (),
        person_store: str | None = None,
        person_store_user: str | None = None,
        person_store_password_file: "str | os.PathLike[str] | None" = None,
        person_recheck_ms: int = 60_000,
    ) -> None:
        self._configure(bind, plain_topics, headers)
        super().__init__(
            inner, keyring, keyring_reload_ms, kms, kms_recheck_ms, kms_max_outage_ms, wrapped_errors, topic_aliases
        )
        accept = choice("plaintext", plaintext, "reject", "accept") == "accept"
        if accept and self._bind:
            raise S4ConfigError('plaintext="accept" would let anyone get around bind=. Use plain_topics=.')
        store = _store.named_by(person_store, person_store_user, person_store_password_file, person_recheck_ms)
        people = _store.People(store, person_recheck_ms, writes=False).find if store else None
        self._meets_erased = people is not None
        self._reader = reader = Reader(
            self._keys, self._bind, self._aliases, Patterns(["*"]) if accept else self._plain, people
        )
        allow_absent = choice("fields_absent", fields_absent, "fail", "allow") == "allow"
        envelope = choice("fields_envelope", fields_envelope, "auto", "always", "never")
        numeric = choice("fields_decimal_format", fields_decimal_format, "base64", "numeric") == "numeric"
        ignore = choice("schema_id_header", schema_id_header, "ignore", "accept") == "ignore"
        self._unseen = "__value_schema_id" if ignore else None
        self._fields: Fields | None = None
        sealed, earlier = texts("fields_sealed", fields_sealed), aliases("fields_aliases", fields_aliases)
        if fields is not None:
            paths = Paths(texts("fields", fields), sealed, earlier)
            self._fields = Fields(reader, paths, self._plain, allow_absent, envelope, numeric)
        elif sealed or earlier:
            raise S4ConfigError("fields_sealed and fields_aliases do nothing without fields=. Name the fields to open.")

    def __call__(
        self, value: Bytes | None, context: Context | str | None, *, key: Bytes | str | EllipsisType | None = ...
    ) -> Any:
        """Opens a value. `key` is the record key as it is stored, which a value that is bound to it needs."""
        _stock.check_call()
        topic = self._topic(context)
        stored = self._record_key(context, topic, _context.take_note(context, topic), key)
        headers: Any = getattr(context, "headers", None)
        result, opened = self._open_record(context, topic, stored, value, headers)
        if self._headers:
            headers[:] = opened
        return result

    def record(
        self, context: Context | str | None, key: Bytes | str | None, value: Bytes | None, headers: Headers
    ) -> S4Record:
        """Takes a whole record as it is stored: reveals its key if the topic has a secret, and opens the rest."""
        _stock.check_call()
        topic, stored = self._topic(context), as_record_key(key)
        try:
            revealed = self._record_keys.reveal(topic, stored)[0]
        except S4Error as e:
            raise on_topic(topic, e) from None
        return S4Record(revealed, *self._open_record(context, topic, stored, value, headers))

    def _open_record(
        self, context: object, topic: str, stored: RecordKey, value: Bytes | None, given: Headers
    ) -> tuple[Any, _headers.Pairs]:
        headers = _context.pairs(given)
        try:
            data, erased = (None, False) if value is None else self._open(value, topic, stored)
            if self._headers:
                headers = _headers.open_(self._reader, self._headers, headers, topic, stored)
                context = _context.with_headers(context, headers)
        except S4Error as e:
            raise on_topic(topic, e) from None
        return self._call_inner(data, context, self._unseen, erased), headers

    def _open(self, value: Bytes, topic: str, stored: RecordKey) -> tuple[bytes, bool]:
        """Also says whether an erased field has become null."""
        data = as_bytes(value, "What is to be decrypted")
        if self._fields:
            return self._fields.open(data, topic, stored)
        return self._reader.open(data, topic, stored), False


def _prefix_length(data: bytes, headers: _headers.Pairs) -> int:
    """Bytes that only look like Confluent's framing are plaintext, so any sign against it counts."""
    in_header = any(
        re.search(r"(?i)^(?!.*key).*schema[._-]?id|^apicurio\.value\.", name)
        or (name.lower() == "content-type" and "avro/binary+" in str(content))  # Azure's
        for name, content in headers
    )
    if in_header or len(data) < _record.PREFIX or data[0] != 0:
        raise S4Error("misconfigured", 'The value does not start with a schema id. Leave out schema_prefix="clear".')
    return _record.PREFIX
