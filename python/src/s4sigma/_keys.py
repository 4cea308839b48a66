"""The keyring in use: it is read again by the call that finds that due, so there is nothing to close."""

import contextlib
import hashlib
import logging
import os
import re
import threading
import time

from . import _text
from ._errors import S4ConfigError, S4Error
from ._key import Key
from ._keyring import MAX_SIZE, Keyring
from ._locked import Kms, Locked, RefusalError
from ._process import PerProcess

_log = logging.getLogger("s4sigma")
WAIT_WITH_KEYS = 0.5
WAIT_FOR_KEYS = 10.0
_SECRET = re.compile(
    r"(?i)keyring\s|[a-z0-9+/]{43}=|^\s*(s4k2d?-)?[a-z0-9+/]{43}\s*$"
)  # No error may quote such a path.


class Keys:
    def __init__(self, path: "str | os.PathLike[str]", reload_ms: int, kms: Kms, recheck_ms: int, show: bool) -> None:
        if not isinstance(path, str | os.PathLike) or (_SECRET.search(str(path)) and not os.path.exists(path)):
            raise S4ConfigError("keyring= takes the path of a keyring file, and not its text or a key.")
        self._path, self._show = os.path.abspath(path), show
        self._kms = {uri.replace(",", ";"): unwrap for uri, unwrap in kms.items()}
        self._reload_every, self._recheck_every = reload_ms / 1000, recheck_ms / 1000
        self._reload_at, self._recheck_at, self._next_miss = time.monotonic() + self._reload_every, 0.0, 0.0
        self._busy = PerProcess(lambda: None)
        self._hash, self._keyring = b"", Keyring("s4-keyring 1; end")
        self._locked: Locked | None = None
        self._stopped = "It is not loaded."  # Why the keyring may not be used.
        self._behind = ""  # Why a newer file is not in use yet.
        try:
            self._load()
        except S4Error as e:
            _log.warning("The keyring %s: %s", self._path, e)
        except S4ConfigError as e:
            raise S4ConfigError(f"The keyring {self._path}: {e}") from None

    def current(self) -> Keyring:
        now = time.monotonic()
        if self._stopped or now >= self._reload_at or (self._locked and now >= self._recheck_at):
            self._refresh(missed=bool(self._stopped))
            if stopped := self._stopped:
                raise S4Error("keys-unavailable", f"{stopped} Try again when it allows that.")
        return self._keyring

    def reader(self, key_id: bytes, topics: tuple[str, ...]) -> Key:
        entry = self.current().entries.get(key_id)
        if entry and entry.covers(topics):
            return entry.key
        self._refresh(missed=True)
        behind, entry = self._behind, self.current().entries.get(key_id)
        if entry and entry.covers(topics):
            return entry.key
        if behind:
            raise S4Error("keys-unavailable", f"Key {key_id.hex()} may be in the new keyring. {behind} Try again.")
        cause = "is not for this topic. Widen its patterns" if entry else "is not in the keyring. Add it"
        raise S4Error("unknown-key", f"Key {key_id.hex()} {cause}.")

    def _refresh(self, missed: bool) -> None:
        """A call that has missed a key waits for the reload. Any other goes on soon with the keys at hand."""
        lock, _ = self._busy.get()
        if not lock.acquire(timeout=WAIT_FOR_KEYS / 2 if missed else 0):
            return
        now = time.monotonic()
        if missed:  # Four in a burst, and then one a second.
            if now < self._next_miss - 3:
                lock.release()
                return
            self._next_miss = max(self._next_miss, now) + 1
        self._reload_at = now + self._reload_every
        if self._kms:
            asking = threading.Thread(target=self._reload, args=[lock], name="s4sigma-kms", daemon=True)
            with contextlib.suppress(RuntimeError):  # The interpreter is ending, or has no thread to spare.
                asking.start()
                asking.join(WAIT_FOR_KEYS / 2 if missed else WAIT_WITH_KEYS)
                return
        self._reload(lock)

    def _reload(self, lock: threading.Lock) -> None:
        try:
            for step in self._recheck, self._load:
                try:
                    step()
                except (S4Error, S4ConfigError) as e:
                    then = "No record is sealed or opened." if self._stopped else "The last good one stays in use."
                    _log.log(
                        logging.ERROR if self._stopped else logging.WARNING,
                        "The keyring %s: %s %s",
                        self._path,
                        e,
                        then,
                    )
        finally:
            lock.release()

    def _recheck(self) -> None:
        if self._locked and (self._stopped or time.monotonic() >= self._recheck_at):
            self._recheck_at = time.monotonic() + min(self._reload_every, self._recheck_every)  # if this fails
            try:
                self._locked.unwrap(self._kms, self._show)
            except RefusalError as e:
                self._stopped = e.args[1]
                raise
            self._stopped, self._recheck_at = "", time.monotonic() + self._recheck_every

    def _load(self) -> None:
        data, public = _read(self._path)
        digest = hashlib.sha256(data).digest()
        if digest != self._hash:
            text, locked = _text.decode(data), None
            lines = _text.lines(text)
            if lines and lines[0][1][0] == "s4-locked-keyring":
                locked = Locked(lines)
                self._keyring = self._unlock(locked)
            elif self._kms:
                raise S4ConfigError("It is not locked, and with kms= only a locked one is trusted. See 's4 keys lock'.")
            else:
                self._keyring = Keyring(text)
                if public:
                    _log.warning("Any user may read or change the keyring %s. Run 'chmod o-rw' on it.", self._path)
            self._recheck_at = time.monotonic() + self._recheck_every
            self._hash, self._locked, self._stopped = digest, locked, ""
        self._behind = ""

    def _unlock(self, locked: Locked) -> Keyring:
        self._behind = self._behind or "The KMS has not answered yet."
        try:
            return locked.open(locked.unwrap(self._kms, self._show))
        except (S4Error, S4ConfigError) as e:
            self._behind = e.args[1] if isinstance(e, S4Error) else ""
            if not self._hash:
                self._stopped = e.args[-1]
            raise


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
