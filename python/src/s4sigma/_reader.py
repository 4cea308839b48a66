"""Opening: the checks of docs/reference/format.md, in their order."""

import hmac
from collections.abc import Iterable, Mapping
from types import EllipsisType

from . import _frame, _inner, _record
from ._cipher import WINDOW, alone, decrypt, synchronize
from ._errors import S4Error
from ._key import Key
from ._keys import Keys
from ._names import Names
from ._patterns import Patterns
from ._people import Store
from ._process import PerProcess
from ._windows import Windows

RecordKey = bytes | EllipsisType | None  # It is ... if the caller did not give it.


class Reader:
    def __init__(
        self, keys: Keys, bind: int, aliases: Mapping[str, str], plain: Patterns, people: Store | None = None
    ) -> None:
        """`plain` are the topics on which plaintext is accepted."""
        self._keys, self._bind, self._plain, self._people = keys, bind, plain, people
        self._names = Names(aliases, exact=bool(bind & _record.TOPIC))
        self._windows = PerProcess(Windows)

    def open_header(self, value: bytes, topic: str, record_key: RecordKey, name: bytes) -> bytes | None:
        """`name` is the context's last item. An erased one is None: the value decides, so no tombstone is lost."""
        if _record.start(value) is None and not self._plain.matching(topic):
            raise S4Error("not-encrypted", "It is not sealed. Find its producer, or take the name out of headers=.")
        try:
            return self.open(value, topic, record_key, name)
        except S4Error as e:
            if e.reason != "erased":
                raise
            return None

    def open(self, value: bytes, topic: str, record_key: RecordKey, items: bytes = b"") -> bytes:
        """`items` are those of the context that follow the bindings."""
        start = _record.start(value)
        if start is None:
            self.found_plaintext(topic)
            return value
        prefix, record = value[:start], value[start:]
        at = _record.body_start(record)
        key = self._keys.reader(record[5:13], self._names.of(topic))
        if (context := self._verify(key, prefix, record, topic, record_key, [items])) is None:
            raise S4Error("not-authentic", "The record was changed or moved. For a renamed topic, pass topic_aliases=.")
        return prefix + self._decrypt(key, record, at, topic, context)

    def open_field(self, record: bytes, topic: str, record_key: RecordKey, paths: Iterable[bytes]) -> bytes:
        """`paths` are the context's last item, for each path that the field may have been sealed under."""
        at = _field_start(record)
        key = self._keys.reader(record[5:13], self._names.of(topic))
        if (context := self._verify(key, b"", record, topic, record_key, paths)) is None:
            raise S4Error(
                "not-authentic",
                "It was changed, or sealed in another place. For a renamed field, pass fields_aliases=, and for a "
                "renamed topic, topic_aliases=.",
            )
        return self._decrypt(key, record, at, topic, context)

    def is_field(self, record: bytes, topic: str, record_key: RecordKey, paths: Iterable[bytes]) -> bool:
        """Whether it is an authentic field. Anyone can write such text, so an unknown key causes no reload."""
        key = self._keys.current().reader(record[5:13], self._names.of(topic))
        try:
            _field_start(record)
            return key is not None and self._verify(key, b"", record, topic, record_key, paths) is not None
        except S4Error:
            return False

    def has_key_of(self, record: bytes) -> bool:
        return record[5:13] in self._keys.current().entries

    def _decrypt(self, key: Key, record: bytes, at: int, topic: str, context: bytes) -> bytes:
        flags = record[4]
        body = record[at:-16]
        if flags & _record.ALONE:
            head, state = record[:at], alone(record[13:at])
        else:
            head = record[: _record.SESSION_HEAD]
            state = synchronize(key, self._window(topic, record, record[len(head) : at], body))
        padded = decrypt(key, state, body).rstrip(b"\0")
        if padded[-1:] != b"\x80":
            raise S4Error("malformed", "The record is authentic, but its padding is wrong. Check what wrote it.")
        payload = _inner.open_(key, head, padded[:-1], context, self._people) if key.version == 3 else padded[:-1]
        return _frame.decompress(key, payload) if flags & _record.COMPRESSED else payload

    def found_plaintext(self, topic: str) -> None:
        if not self._plain.matching(topic):
            fix = "Find its producer. For fields, pass fields=. If the topic is to be plain, name it in plain_topics=."
            raise S4Error("not-encrypted", f"It is not encrypted. {fix}")

    def _verify(
        self, key: Key, prefix: bytes, record: bytes, topic: str, record_key: RecordKey, endings: Iterable[bytes]
    ) -> bytes | None:
        """Gives the context for which the tag is right, if it is for one of its `endings`. Other faults raise."""
        flags = record[4]
        if key.version != record[3]:
            raise S4Error("unsupported-version", f"The record's format is not that of its key. {_record.DAMAGED}")
        if self._bind & ~flags:
            raise S4Error("not-authentic", "The record is not bound as bind= requires. Check the writer's settings.")
        if record_key is ...:
            if flags & _record.KEY:
                fix = "Use an S4KeyDeserializer, or pass key=."
                raise S4Error("not-authentic", f"The record says that it is bound to its record key. {fix}")
            record_key = None
        names = self._names.of(topic)
        for ending in endings:
            for name in names if flags & _record.TOPIC else names[:1]:
                context = _record.context(prefix, _record.bindings(flags, name, record_key) + ending)
                if hmac.compare_digest(_record.tag(key, record[:-16], context), record[-16:]):
                    self._names.worked(topic, name)
                    return context
        return None

    def _window(self, topic: str, record: bytes, lead: bytes, body: bytes) -> bytes:
        flags = record[4]
        if flags & _record.HAS_WINDOW:
            lead = lead.rjust(WINDOW, b"\0")
        if flags & _record.STREAM or record[3] == 1:
            stream = bool(flags & _record.STREAM) or not flags & _record.HAS_WINDOW
            sequence = int.from_bytes(record[21:25], "big")
            lock, windows = self._windows.get()
            with lock:  # By the topic that is read, as a mirror has its source's sessions at another place.
                lead = windows.add((topic, record[5:21]), stream, sequence, lead, body, record[-16:-8])
        if len(lead) < WINDOW:
            raise S4Error("not-synchronized", "In stream mode, the records before this one come first. Look back.")
        return lead


def _field_start(record: bytes) -> int:
    at = _record.body_start(record)
    if not record[4] & (_record.HAS_WINDOW | _record.ALONE):
        raise S4Error("not-synchronized", "A field must not depend on the records before it. Check what wrote it.")
    return at
