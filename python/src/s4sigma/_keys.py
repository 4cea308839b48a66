"""The keyring in use: it is read again by the call that finds that due, so there is nothing to close."""

import contextlib
import hashlib
import itertools
import logging
import math
import os
import re
import threading
import time

from . import _history, _text
from ._errors import S4ConfigError, S4Error
from ._key import Key
from ._keyring import MAX_SIZE, Keyring
from ._locked import Kms, Locked, RefusalError
from ._patterns import Patterns
from ._process import PerProcess
from ._secret import Secrets

_log = logging.getLogger("s4sigma")
SHORT_WAIT = 0.5
LONG_WAIT = 5.0
# What users may give in place of the path, and no error may quote.
_SECRET = re.compile(r"(?i)keyring\s|[a-z0-9+/]{43}=|^\s*(s4k([23]d?|r)-)?[a-z0-9+/]{43}\s*$")

_OLDER = (
    "The keyring %s may be an older one, as the removed keys %s are back. They open records again, but this process "
    "seals none under them. Deploy the current keyring."
)
_LACKING = (
    "The keyring %s no longer has the record-key secret %s for %s. This process goes on hiding those record keys, but "
    "one that starts now would send them in the clear. Put the line back."
)
_NONE = Patterns([])


class _Round:
    """One reload and recheck. Each call that finds one due waits for it, whichever thread runs it."""

    def __init__(self, patience: float | None, required: bool) -> None:
        self.done = threading.Event()
        self.required = required  # Whether the keys are too old to be used before its end.
        self._began, self._patience = time.monotonic(), patience

    def patience(self, missed: bool, keyless: bool) -> float | None:
        """Calls that have their keys share one wait, so that a KMS which hangs does not hold up each in turn."""
        if self._patience is None:
            return None
        if missed or (self.required and not keyless):
            return LONG_WAIT
        return max(self._began + (SHORT_WAIT if keyless else self._patience) - time.monotonic(), 0)


class Keys:
    def __init__(
        self,
        path: "str | os.PathLike[str]",
        reload_ms: int,
        kms: Kms,
        recheck_ms: int,
        max_outage_ms: int | None,
        show: bool,
    ) -> None:
        if not isinstance(path, str | os.PathLike) or (_SECRET.search(str(path)) and not os.path.exists(path)):
            raise S4ConfigError("keyring= takes the path of a keyring file, and not its text or a key.")
        self._path, self._show = os.path.abspath(path), show
        self._kms = {uri.replace(",", ";"): unwrap for uri, unwrap in kms.items()}
        self._reload_every, self._recheck_every = reload_ms / 1000, recheck_ms / 1000
        self._recheck_at = self._next_miss = 0.0
        self._due = self._overdue = 0.0  # They move on only at the end of a round.
        self._max_outage_ms, self._expires_at = max_outage_ms, math.inf
        self._history = _history.of(self._path)
        self._rounds = PerProcess[list[_Round]](list)  # The one that is running, if any
        self._hash, self._keyring = b"", Keyring("s4-keyring 1; end")
        self._locked: Locked | None = None
        self._awaited = _NONE  # The topics that have a record-key secret in a file which the KMS has yet to open
        self._stopped = "It is not loaded."  # Why the keyring may not be used.
        self._behind = ""  # Why a newer file is not in use yet.
        self._outage = ""  # Why the KMS has not said yes when it was last asked.
        self._warnings: list[str] = []
        began = time.monotonic()
        try:
            self._load()
        except S4Error as e:
            _log.warning("The keyring %s: %s", self._path, e)
        except S4ConfigError as e:
            raise S4ConfigError(f"The keyring {self._path}: {e}") from None
        self._schedule(began)
        while self._warnings:
            _log.warning("%s", self._warnings.pop(0))

    def current(self) -> Keyring:
        if self._stopped or time.monotonic() >= self._due:
            running = self._refresh(missed=bool(self._stopped))
            late = "The KMS has not answered since this instance was idle." if running and running.required else ""
            self._fail_for(self._stopped or late)
        if self._expired():
            self._refresh(missed=True)
            self._fail_for(self._stopped or self._expired())
        return self._keyring

    def secrets(self, opened: bool) -> tuple[Secrets, Patterns]:
        """Gives every record-key secret that the file has had, and the topics for which one may be on its way.

        This tells which topics have one even while the KMS says no. To use a secret, ask `current` too.
        With `opened`, the listing of a locked file that the KMS has never opened will not do.
        """
        if opened and not self._hash:
            self.current()
        elif time.monotonic() >= self._due:
            self._refresh(missed=False, keyless=True)
        awaited = self._awaited  # First, as a reload adds the secrets before it clears this.
        return self._history.secrets, awaited

    def _fail_for(self, cause: str) -> None:
        if cause:
            raise S4Error("keys-unavailable", f"The keyring {self._path}: {cause} Try again later.")

    def _expired(self) -> str:
        """Says so if the KMS's last yes is too old. Each call asks, so none that hangs can put off the end."""
        if self._max_outage_ms is None or time.monotonic() <= self._expires_at:
            return ""
        cause = self._outage or "It has not answered yet."
        return f"The KMS's last yes is older than the {self._max_outage_ms} ms of kms_max_outage_ms. {cause}"

    def writer(self, topic: str) -> Key:
        try:
            return self._writer(self.current(), topic)
        except S4Error as e:
            if e.retriable:
                raise
        behind = self.catch_up()
        try:
            return self._writer(self.current(), topic)
        except S4Error as e:
            if e.retriable or not behind:
                raise
        raise S4Error("keys-unavailable", f"A key that writes it may be in a newer keyring. {behind} Try again.")

    def _writer(self, keyring: Keyring, topic: str) -> Key:
        key = keyring.writer(topic)
        if self._history.is_removed(key.id):
            raise S4Error(
                "no-writing-key",
                f"Key {key.id.hex()} writes this topic, but it was removed from the keyring, so this may be an older "
                "copy with a revoked key. Deploy the current keyring, or rotate with 's4 keys add' and 's4 keys "
                "activate'. If the key was removed by mistake, restart this process.",
            )
        return key

    def reader(self, key_id: bytes, topics: tuple[str, ...]) -> Key:
        if key := self.current().reader(key_id, topics):
            return key
        behind, keyring = self.catch_up(), self.current()
        if key := keyring.reader(key_id, topics):
            return key
        if behind:
            raise S4Error("keys-unavailable", f"Key {key_id.hex()} may be in a newer keyring. {behind} Try again.")
        cause = "is not in the keyring. Add it"
        if key_id in keyring.entries:
            cause = "is not for this topic. For a renamed copy, pass topic_aliases=. Otherwise widen the key's patterns"
        raise S4Error("unknown-key", f"Key {key_id.hex()} {cause}.")

    def catch_up(self) -> str:
        """Reloads for a key that is missing. Says why the keyring may still be older than its file, if it may."""
        behind = "It has not been opened by the KMS in time." if self._refresh(missed=True) else self._behind
        return behind and f"Cannot load the file {self._path}. {behind}"

    def _refresh(self, missed: bool, keyless: bool = False) -> _Round | None:
        """Reloads and rechecks, or waits for the thread that does. Gives the round if it has stopped waiting for it."""
        arrived, (lock, rounds) = time.monotonic(), self._rounds.get()
        for _ in range(2):  # The first may have read the file too long before this call.
            with lock:
                if not (joined := bool(rounds)):
                    if not (self._may_miss() if missed else arrived >= self._due):
                        return None
                    rounds.append(self._new_round())
                running = rounds[0]
            if joined:
                running.done.wait(running.patience(missed, keyless))
            else:
                self._start(running, running.patience(missed, keyless))
            if not running.done.is_set():
                return running
            if not joined:
                break
        return None

    def _may_miss(self) -> bool:
        """Four in a burst, and then one a second."""
        now = time.monotonic()
        if now < self._next_miss - 3:
            return False
        self._next_miss = max(self._next_miss, now) + 1
        return True

    def _new_round(self) -> _Round:
        if not self._kms:
            return _Round(None, True)
        # After an idle spell the last yes is too old to go on with, as in each child of an idle parent.
        idle = time.monotonic() > self._overdue
        return _Round(LONG_WAIT if idle else SHORT_WAIT, idle and not self._outage)

    def _start(self, running: _Round, patience: float | None) -> None:
        if self._kms:
            asking = threading.Thread(target=self._run, args=[running], name="s4sigma-kms", daemon=True)
            with contextlib.suppress(RuntimeError):  # The interpreter is ending, or has no thread to spare.
                asking.start()
                asking.join(patience)
                return
        self._run(running)

    def _run(self, running: _Round) -> None:
        began, failures = time.monotonic(), []
        try:
            for step in self._load, self._recheck:
                try:
                    step()
                except (S4Error, S4ConfigError) as e:
                    failures.append(str(e))
            self._schedule(began)
        finally:
            warnings, self._warnings = self._warnings, []
            lock, rounds = self._rounds.get()
            with lock:
                rounds.clear()
            running.done.set()
        # Only now, as a handler may send the log to Kafka through this very instance.
        for warning in warnings:
            _log.warning("%s", warning)
        for failure in failures:
            if self._stopped or self._expired():
                _log.error("The keyring %s: %s No record is sealed or opened.", self._path, failure)
            else:
                _log.warning("The keyring %s: %s The last good one stays in use.", self._path, failure)

    def _schedule(self, began: float) -> None:
        due = min(began + self._reload_every, self._recheck_at if self._locked else math.inf)
        self._overdue = max(due, time.monotonic()) + self._reload_every
        self._due = due

    def _recheck(self) -> None:
        began = time.monotonic()
        if self._locked and (self._stopped or self._expired() or began >= self._recheck_at):
            try:
                self._locked.unwrap(self._kms, self._show)
            except (S4Error, S4ConfigError) as e:
                if isinstance(e, RefusalError):
                    self._stopped = e.args[1]
                else:
                    self._outage = e.args[-1]
                self._recheck_at = began + min(self._reload_every, self._recheck_every)
                raise
            self._allowed()

    def _allowed(self) -> None:
        now = time.monotonic()
        if self._max_outage_ms is not None:
            self._expires_at = now + self._max_outage_ms / 1000
        self._stopped, self._outage, self._recheck_at = "", "", now + self._recheck_every

    def _load(self) -> None:
        try:
            number, (data, public) = self._history.read(_read)
            if (digest := hashlib.sha256(data).digest()) == self._hash:
                self._note(number, self._keyring)
            else:
                keyring, locked = self._open(_text.decode(data), public)
                self._note(number, keyring)
                self._keyring, self._locked = keyring, locked
                self._allowed()
                self._hash = digest
                if back := [key.hex() for key in keyring.entries if self._history.is_removed(key)]:
                    self._warnings.append(_OLDER % (self._path, ", ".join(back)))
            self._behind, self._awaited = "", _NONE
        except (S4Error, S4ConfigError) as e:
            self._behind = e.args[-1]
            if isinstance(e, S4Error) and not isinstance(e, RefusalError):
                self._outage = e.args[1]
            if not self._hash:
                self._stopped = e.args[-1]
            raise

    def _note(self, number: int, keyring: Keyring) -> None:
        self._history.note(number, keyring.entries)
        for secret_id, uses in itertools.groupby(
            self._history.note_secrets(number, keyring.secrets), lambda use: use[0]
        ):
            self._warnings.append(_LACKING % (self._path, secret_id.hex(), ", ".join(use[1] for use in uses)))

    def _open(self, text: str, public: bool) -> tuple[Keyring, Locked | None]:
        if next((words[0] for _, words in _text.lines(text)), "") == "s4-locked-keyring":
            locked = Locked(text)
            self._awaited = locked.hidden
            return locked.open(locked.unwrap(self._kms, self._show)), locked
        if self._kms:
            raise S4ConfigError("It is not locked, and with kms= only a locked one is trusted. See 's4 keys lock'.")
        if public:
            self._warnings.append(f"Any user may read or change the keyring {self._path}. Run 'chmod o-rw' on it.")
        return Keyring(text), None


def _read(path: str) -> tuple[bytes, bool]:
    """Gives the file's bytes, and whether every user may read or change them."""
    if not os.path.isfile(path):  # A pipe could not be read again, and might block for ever.
        raise S4ConfigError("There is no such file. Check the path, or make one with 's4 keys new FILE'.")
    try:
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            data = file.read(min(status.st_size, MAX_SIZE) + 1)
    except OSError as e:
        raise S4ConfigError(f"It cannot be read: {e.strerror}. Check its owner and mode.") from None
    if len(data) > MAX_SIZE:
        raise S4ConfigError("It is larger than 16 MiB. Check that it is a keyring.")
    return data, os.name == "posix" and bool(status.st_mode & 0o006)
