"""Personal keys, which the inner layer of format 3 may be under. No option gives a client a store of them."""

import enum
from collections.abc import Callable

from ._errors import S4Error
from ._key import derive


class Absent(enum.Enum):
    ERASED = enum.auto()
    UNKNOWN = enum.auto()


Store = Callable[[bytes], bytes | Absent]  # From an id to its key. It raises while it is down.


def id_of(secret: bytes) -> bytes:
    return derive(secret, b"s4sigma/3 person", 8)


class PersonalKey:
    """A key from a store, checked against the id that it was stored under."""

    def __init__(self, key_id: bytes, secret: bytes) -> None:
        if len(secret) != 32 or id_of(secret) != key_id:
            raise S4Error("misconfigured", f"The store's personal key {key_id.hex()} is damaged. Restore it.")
        self.id, self.secret = key_id, secret


def find(store: Store | None, key_id: bytes) -> PersonalKey:
    if store is None:
        raise S4Error("misconfigured", "The record is under a personal key, which this release lacks. Upgrade s4sigma.")
    try:
        found: bytes | Absent | None = store(key_id)
    except Exception:  # Its message may quote a key or a password.
        found = None
    if found is None:
        raise S4Error("keys-unavailable", "The store of personal keys does not answer. Try again later.")
    if found is Absent.ERASED:
        raise S4Error("erased", f"Personal key {key_id.hex()} was erased. Skip the record.")
    if found is Absent.UNKNOWN:
        raise S4Error(
            "unknown-key", f"Personal key {key_id.hex()} is not in the store. Check that it is the right one."
        )
    return PersonalKey(key_id, found)
