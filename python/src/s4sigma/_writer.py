"""Sealing: sessions in the default mode, which one a value goes into, and records that stand alone."""

import logging
import os
from collections import OrderedDict

from . import _frame, _inner, _record
from ._cipher import BLOCK, WINDOW, alone, encrypt
from ._errors import S4Error
from ._key import Key
from ._keys import Keys
from ._people import PersonalKey
from ._process import PerProcess

MAX_SESSIONS = 8192
MAX_RECORDS = 1 << 32


class Session:
    """Not for two threads at once. `random` is the session's id and then its first state."""

    def __init__(self, key: Key, random: bytes) -> None:
        warm_up, state = encrypt(key, (int.from_bytes(random[8:], "little"), 0, 0), bytes(2 * BLOCK))
        self.key, self._ids = key, key.id + random[:8]
        self.next = 0, state, warm_up  # The sequence number, the state and the lead change as one.

    def seal(self, payload: bytes, flags: int, prefix: bytes, items: bytes, person: PersonalKey | None = None) -> bytes:
        sequence, state, lead = self.next
        head = b"%b%c%c%b" % (_record.MAGIC, self.key.version, flags | _record.HAS_WINDOW, self._ids)
        head, context = head + sequence.to_bytes(4, "big"), _record.context(prefix, items)
        if self.key.version == 3:
            payload = _inner.seal(self.key, head, payload, context, person)
        body, state = encrypt(self.key, state, _padded(payload))
        self.next = sequence + 1, state, (lead + body[-WINDOW:])[-WINDOW:].rjust(WINDOW, b"\0")
        untagged = head + lead + body
        return prefix + untagged + _record.tag(self.key, untagged, context)


def seal_alone(key: Key, payload: bytes, flags: int, context: bytes, person: PersonalKey | None = None) -> bytes:
    """Takes a key of format 3."""
    r = os.urandom(16)
    head = b"%b%c%c%b%b" % (_record.MAGIC, key.version, flags | _record.ALONE, key.id, r)
    untagged = head + encrypt(key, alone(r), _padded(_inner.seal(key, head, payload, context, person)))[0]
    return untagged + _record.tag(key, untagged, context)


def _padded(data: bytes) -> bytes:
    return data + b"\x80" + bytes(~len(data) % BLOCK)


class Writer:
    def __init__(self, keys: Keys, bind: int, compression: str) -> None:
        self._keys, self._bind, self._compression = keys, bind, compression
        self._sessions = PerProcess[OrderedDict[tuple[str, int | None], Session]](OrderedDict)
        self._warned = False

    def seal(
        self,
        prefix: bytes,
        value: bytes,
        topic: str,
        partition: int | None,
        record_key: bytes | None,
        person: PersonalKey | None,
    ) -> bytes:
        if len(prefix) + len(value) > _record.MAX_VALUE:
            raise S4Error("too-large", _record.TOO_LARGE)
        key, flags = self.key_for_people(topic) if person else self._keys.writer(topic), self._bind
        if self._compression == "zstd" and key.version == 1:
            if not self._warned:
                self._warned = True
                logging.getLogger("s4sigma").warning("Key %s cannot compress. Rotate to format 3.", key.id.hex())
        elif self._compression == "zstd" or (self._compression == "auto" and key.dictionary):
            frame, around = _frame.compress(key, value), _inner.overhead(person) if key.version == 3 else 0
            if (len(frame) + around) // BLOCK < (len(value) + around) // BLOCK:
                value, flags = frame, flags | _record.COMPRESSED
        lock, sessions = self._sessions.get()
        with lock:
            session = sessions.pop((topic, partition), None)
            if session is None or session.key.id != key.id or session.next[0] == MAX_RECORDS:
                session = Session(key, os.urandom(8 + BLOCK))
            sessions[topic, partition] = session
            if len(sessions) > MAX_SESSIONS:
                sessions.popitem(last=False)
            return session.seal(value, flags, prefix, _record.bindings(flags, topic, record_key), person)

    def seal_header(
        self, value: bytes, topic: str, record_key: bytes | None, name: bytes, person: PersonalKey | None
    ) -> bytes:
        """`name` is the context's last item."""
        if len(value) > _record.MAX_VALUE:
            raise S4Error("too-large", _record.TOO_LARGE)
        key = self._layered_key(topic, "a header")
        return seal_alone(key, value, self._bind, _record.bindings(self._bind, topic, record_key) + name, person)

    def key_for_people(self, topic: str) -> Key:
        return self._layered_key(topic, "for a person")

    def _layered_key(self, topic: str, what: str) -> Key:
        if (key := self._keys.writer(topic)).version < 3:
            raise S4Error(
                "misconfigured",
                f"Key {key.id.hex()} is of format {key.version}, which cannot seal {what}. Rotate with 's4 keys add "
                "--format 3' and 's4 keys activate'.",
            )
        return key
