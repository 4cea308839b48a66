"""What this process remembers of a keyring file: the keys that left it, and every record-key secret that it has had.

A forked process remembers them too.
"""

import itertools
import weakref
from collections import OrderedDict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple, TypeVar

from ._process import PerProcess
from ._secret import Secrets, Use

MAX_REMOVED = 65_536
MAX_UNUSED = 1024

T = TypeVar("T")


class _Seen(NamedTuple):
    """It is replaced as one, since a fork may come at any moment."""

    removed: Mapping[bytes, None]  # The earliest removal first.
    newest: Collection[bytes]  # The keys of the newest version, as far as that can be told.
    previous: Collection[bytes]
    number: int


class History:
    """A keyring has no date, so only its key ids show that it is old. docs/guides/key-providers.md has the rules."""

    def __init__(self, path: str) -> None:
        self._path, self._seen, self._numbers = path, _Seen({}, (), (), 0), itertools.count(1)
        self._reading, self._noting = PerProcess(lambda: None), PerProcess(lambda: None)
        self.secrets = Secrets({})
        self._missed: set[Use] = set()

    def is_removed(self, key_id: bytes) -> bool:
        return key_id in self._seen.removed

    def read(self, load: Callable[[str], T]) -> tuple[int, T]:
        """Numbers the versions. Otherwise one that the KMS opens late could pass for the removal of a new key."""
        with self._reading.get()[0]:
            return next(self._numbers), load(self._path)

    def note(self, number: int, ids: Iterable[bytes]) -> None:
        """Takes a version's key ids in the order of their lines, before it is used."""
        with self._noting.get()[0]:
            self._seen = _after(self._seen, number, dict.fromkeys(ids))
        with _lock.get()[0]:
            _recent[self._path] = self
            _recent.move_to_end(self._path)
            if len(_recent) > MAX_UNUSED:
                _recent.popitem(last=False)

    def note_secrets(self, number: int, secrets: Secrets) -> list[Use]:
        """Takes those of a version that `note` has had. Gives what it lacks, unless an earlier one lacked that too."""
        with self._noting.get()[0]:
            known = self.secrets.uses
            if not secrets.uses.keys() <= known.keys():
                self.secrets = Secrets(secrets.uses | known)
            lacking = known.keys() - secrets.uses.keys() - self._missed if number >= self._seen.number else set()
            self._missed |= lacking
            return sorted(lacking)


def _after(seen: _Seen, number: int, ids: Mapping[bytes, None]) -> _Seen:
    removed, newest, previous = seen.removed, seen.newest, seen.previous
    # New keys go to the end. So an unseen one above a removed key is older still, and was gone before our start.
    above = itertools.dropwhile(lambda key: key not in seen.removed, reversed(list(ids)))
    removed = _with(removed, (key for key in above if key not in newest))
    if number < seen.number:
        return seen._replace(removed=removed)
    returned = [key for key in ids if key in removed]
    if not returned or any(key not in newest and key not in removed for key in ids):
        removed, newest = _with(removed, (key for key in newest if key not in ids)), ids
    elif all(key in previous for key in returned):
        # A key that was put back for its records must not hide each later removal.
        removed = _with(removed, (key for key in previous if key not in ids))
    # Otherwise it is an older file. The keys that it lacks must write when the newest is back.
    return _Seen(removed, newest, ids, number)


def _with(removed: Mapping[bytes, None], ids: Iterable[bytes]) -> Mapping[bytes, None]:
    more = [key for key in ids if key not in removed]
    return dict.fromkeys([*removed, *more][-MAX_REMOVED:]) if more else removed


_lock = PerProcess(lambda: None)
_all = weakref.WeakValueDictionary[str, History]()
_recent = OrderedDict[str, History]()  # Keeps them when their instances are gone.


def of(path: str) -> History:
    """Links are not followed, as a deployment may point one at another version of the file."""
    with _lock.get()[0]:
        return _all.setdefault(path, History(path))
