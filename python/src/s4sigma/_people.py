"""Personal keys, which the inner layer of format 3 may be under."""

import enum
from collections.abc import Callable

from ._errors import S4Error
from ._key import derive


class Absent(enum.Enum):
    ERASED = enum.auto()
    UNKNOWN = enum.auto()


def id_of(secret: bytes) -> bytes:
    return derive(secret, b"s4sigma/3 person", 8)


class PersonalKey:
    """A key from a store, checked against the id that it was stored under."""

    __slots__ = "id", "secret"

    def __init__(self, key_id: bytes, secret: bytes) -> None:
        if len(secret) != 32 or id_of(secret) != key_id:
            raise S4Error("misconfigured", f"The store's personal key {key_id.hex()} is damaged. Restore it.")
        self.id, self.secret = key_id, secret


Store = Callable[[bytes], PersonalKey | Absent]  # From an id to its key. It raises an S4Error while it is down.


def find(store: Store | None, key_id: bytes) -> PersonalKey:
    if store is None:
        raise S4Error("misconfigured", "The record is under a personal key. Pass person_store=, as its writer does.")
    found = store(key_id)
    if found is Absent.ERASED:
        raise S4Error("erased", f"The person was erased, with key {key_id.hex()}. Pass over it: it is no tombstone.")
    if found is Absent.UNKNOWN:
        raise S4Error(
            "unknown-key",
            f"The store of personal keys does not have key {key_id.hex()}. Check that it is the writer's store, and "
            "no older backup. If the key is lost for good, mark it with 's4 people erase --ids --mark-unknown'.",
        )
    return found
