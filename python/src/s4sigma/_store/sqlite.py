"""A store in one file. Each statement has a connection of its own, and so notices if the file was replaced."""

import contextlib
import os
import re
import sqlite3
import threading
from pathlib import Path

from .._process import PerProcess
from .database import NO_TABLES, PATIENCE, Rows, StoreError

# A connection that is open during a fork spoils SQLite's locks in the child, even for new ones. So a fork waits.
_connected = PerProcess(threading.RLock)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _connected.get()[1].acquire(), after_in_parent=lambda: _connected.get()[1].release()
    )


class Sqlite:
    def __init__(self, url: str, path: str) -> None:
        self.name, self._file = url, Path(path).absolute()

    def run(self, sql: str, *parameters: int | bytes) -> Rows:
        if not os.path.isfile(self._file):
            fix = "Check the URL, or make the store with 's4 people init'."
            raise StoreError(f"is not there: this user finds no file {self._file}. {fix}", outage=False)
        try:
            with _connected.get()[1], contextlib.closing(self._connect()) as connection:
                # The default does not sync the journal's removal, so a power cut could undo a commit.
                connection.execute("PRAGMA synchronous = EXTRA")
                connection.execute("PRAGMA secure_delete = ON")
                return connection.execute(sql, parameters).fetchall()
        except sqlite3.Error as e:
            failure = _explain(str(e))
        raise failure

    def _connect(self) -> sqlite3.Connection:
        """This mode makes no file, and still reads one that the user may not write."""
        return sqlite3.connect(f"{self._file.as_uri()}?mode=rw", timeout=PATIENCE, isolation_level=None, uri=True)


def _explain(said: str) -> StoreError:
    """Python 3.10 gives no error codes."""
    if "no such table" in said:
        return StoreError(NO_TABLES, outage=False)
    if "not a database" in said:
        return StoreError("is no SQLite file. Check the URL.", outage=False)
    if re.search("unable to open|readonly database|permission denied", said):
        fix = "A reader must be able to read the file, and all others to write it and its folder."
        return StoreError(f"refuses this user. {fix} SQLite says: {said}.", outage=False)
    if "decode" in said:  # The rest quotes the column.
        return StoreError("has text where bytes belong. Restore it from a backup.", outage=False)
    return StoreError(f"does not answer: {said}.", outage=True)
