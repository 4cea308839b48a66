"""Hands out personal keys only while no erasure can have been missed for longer than the limit.

The call that finds a recheck due makes it, so there is no thread, and nothing to close. Every key comes out of the
cache, even one that was just read, so that its age is judged in one place.
"""

import contextlib
import hmac
import logging
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from .._errors import S4ConfigError, S4Error
from .._people import Absent, PersonalKey
from .._process import PerProcess
from . import queries
from .database import PATIENCE, Database, StoreError
from .known import Known
from .queries import Origin, Row

_log = logging.getLogger("s4sigma")
_PAUSE = 0.5  # The seconds for which a failed recheck stands
_MAX_ROUNDS = 20  # A round is repeated only after an insert, an erasure or a restore.


class _Term(NamedTuple):
    """It runs from when the store was asked, since the answer may be that old."""

    known: Known
    renew_at: float
    ends_at: float


class _State:
    """Whoever changes it, or asks the store, holds the lock. So no answer overtakes another."""

    def __init__(self) -> None:
        self.term: _Term | None = None
        self.failure, self.retry_at = "", -math.inf


class People:
    """Threads may share it. A forked process starts with an empty cache."""

    def __init__(self, database: Database, recheck_ms: int, *, writes: bool) -> None:
        self._database, self._recheck_ms = database, recheck_ms
        self._state = PerProcess(_State)
        try:
            queries.require_version(database)
            if writes:
                queries.name_key(database)
            self._recheck(self._state.get()[1])
        except StoreError as e:
            if not e.outage:
                raise S4ConfigError(self._say(e)) from None
            self._note(self._state.get()[1], e)

    def find(self, key_id: bytes) -> PersonalKey | Absent:
        wanted = queries.number(key_id)
        for _ in range(_MAX_ROUNDS):
            known = self._known()
            if found := known.by_id.get(wanted):
                return found
            with self._turn() as state:
                if self._lacks(state, known, queries.by_id(self._database, wanted, known.witness), None):
                    return Absent.UNKNOWN
        raise self._unsettled()

    def named(self, name: bytes) -> PersonalKey:
        """Makes the key if need be."""
        for _ in range(_MAX_ROUNDS):
            known = self._known()
            if known.name_key is None:
                self._read_name_key(known)
                continue
            digest = hmac.digest(known.name_key, name, "sha256")
            if key := known.by_digest(digest):
                return key
            with self._turn() as state:
                if self._lacks(state, known, queries.by_digest(self._database, digest, known.witness), digest):
                    queries.insert(self._database, digest)
        raise self._unsettled()

    def _read_name_key(self, known: Known) -> None:
        with self._turn() as state:
            store_id, name_key = queries.name_key(self._database)
            if store_id == known.store_id:
                known.name_key = name_key
            else:
                self._abandon(state, known)

    def _lacks(self, state: _State, known: Known, answer: tuple[Origin, Row | None], digest: bytes | None) -> bool:
        """Remembers the row if there is one."""
        origin, row = answer
        if not known.is_of(origin):
            self._abandon(state, known)
            return False
        if row:
            known.remember(row, digest)
        return row is None

    def _known(self) -> Known:
        lock, state = self._state.get()
        # Halfway through a term, one call renews it and the others go on. So a short outage stops no record.
        if (term := state.term) and term.renew_at <= time.monotonic() < term.ends_at and lock.acquire(blocking=False):
            try:
                if state.term is term:
                    self._renew_early(state, term)
            finally:
                lock.release()
        if (term := state.term) and time.monotonic() < term.ends_at:
            return term.known
        with self._turn():
            return self._overdue(state)

    def _renew_early(self, state: _State, term: _Term) -> None:
        try:
            self._recheck(state)
        except StoreError as e:
            self._note(state, e)
            state.term = term._replace(renew_at=max(state.retry_at, (time.monotonic() + term.ends_at) / 2))

    def _overdue(self, state: _State) -> Known:
        """Whatever keeps the store from renewing the cache, the keys are unavailable."""
        tries = 0  # A first query has to connect, which may take more than a short term.
        while not ((term := state.term) and time.monotonic() < term.ends_at):
            if time.monotonic() < state.retry_at:
                raise S4Error("keys-unavailable", state.failure)
            if (tries := tries + 1) > 3:
                raise StoreError("takes longer to answer than person_recheck_ms or its own limit allows.", outage=True)
            try:
                self._recheck(state)
            except StoreError as e:
                self._note(state, e)
        return term.known

    def _recheck(self, state: _State) -> None:
        known, asked_at = state.term.known if state.term else None, time.monotonic()
        since, witness = (known.last_erasure, known.witness) if known else (queries.NEVER, 0)
        answer = queries.recheck(self._database, since, witness)
        if state.failure:
            state.failure = ""
            _log.info("%s", self._say("answers again."))
        if known and not known.is_of(answer.origin):
            self._abandon(state, known)
            known = None
        if not (known and known.follow(answer)):
            known = Known(answer)
        seconds = min(self._recheck_ms, answer.limit_ms) / 1000
        state.term = _Term(known, asked_at + seconds / 2, asked_at + seconds)

    def _abandon(self, state: _State, known: Known) -> None:
        """For a cache that an answer has shown to be of another store, or of this one before a restore."""
        if state.term and state.term.known is known:
            state.term = None
            lost = "has lost keys that it had, as by a restore from a backup. Records under those keys cannot be read."
            _log.error("%s This process drops all that it has cached.", self._say(lost))

    def _note(self, state: _State, failure: StoreError) -> None:
        if not state.failure:
            _log.warning("%s Records that need it fail once its last answer is too old.", self._say(failure))
        state.failure, state.retry_at = self._say(failure), time.monotonic() + _PAUSE

    @contextlib.contextmanager
    def _turn(self) -> Iterator[_State]:
        lock, state = self._state.get()
        if not lock.acquire(timeout=PATIENCE):
            raise S4Error("keys-unavailable", self._say("has not answered earlier queries yet."))
        try:
            yield state
        except StoreError as e:
            raise S4Error("keys-unavailable" if e.outage else "misconfigured", self._say(e)) from None
        finally:
            lock.release()

    def _unsettled(self) -> S4Error:
        what = "keeps changing its answers. Check that the URL leads to one database."
        return S4Error("keys-unavailable", self._say(what))

    def _say(self, what: StoreError | str) -> str:
        return f"The store of personal keys at {self._database.name} {what}"
