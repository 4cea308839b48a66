"""What a client remembers of one store, for as long as that store only moves forward. It holds no name."""

from collections import OrderedDict
from typing import TypeVar

from .._people import Absent, PersonalKey
from .queries import MAX_ERASURES, Origin, Recheck, Row

MAX_PEOPLE = 100_000
K = TypeVar("K")
V = TypeVar("V")


class Known:
    """Any thread may read it, while one at a time changes it."""

    def __init__(self, first: Recheck) -> None:
        self.store_id, self.last_erasure = first.origin.store_id, first.last_erasure
        self.name_key: bytes | None = None
        self.by_id = OrderedDict[int, PersonalKey | Absent]()
        self._ids = OrderedDict[bytes, int]()
        self._newest: tuple[int, int] | None = None  # When the witness was made, and its id

    @property
    def witness(self) -> int:
        return self._newest[1] if self._newest else 0

    def is_of(self, origin: Origin) -> bool:
        """Whether an answer comes from the same store, with all the rows that were seen in it."""
        return origin.store_id == self.store_id and (origin.has_witness or not self._newest)

    def by_digest(self, digest: bytes) -> PersonalKey | None:
        key = None if (key_id := self._ids.get(digest)) is None else self.by_id.get(key_id)
        return key if isinstance(key, PersonalKey) else None

    def remember(self, row: Row, digest: bytes | None) -> None:
        if not self._newest or row.made > self._newest[0]:
            self._newest = row.made, row.id
        _put(self.by_id, row.id, row.key)
        if digest:
            _put(self._ids, digest, row.id)

    def follow(self, answer: Recheck) -> bool:
        """Drops the keys that were erased. Gives False if the answer may have left some out."""
        whole = self.last_erasure in answer.erasures if self.last_erasure else len(answer.erasures) < MAX_ERASURES
        if whole:
            for key_id in answer.erasures.values():
                if key_id in self.by_id:
                    self.by_id[key_id] = Absent.ERASED
            self.last_erasure = answer.last_erasure
        return whole


def _put(entries: OrderedDict[K, V], key: K, value: V) -> None:
    """The oldest goes, however busy. So a read changes nothing, and needs no lock."""
    entries[key] = value
    if len(entries) > MAX_PEOPLE:
        entries.popitem(last=False)
