"""What the two kinds of database have in common."""

from typing import Any, Protocol

PATIENCE = 10  # The seconds that a client waits for a connection, a lock or an answer
NO_TABLES = "has no tables of ours. Check the URL, or make them with 's4 people init'."

Rows = list[tuple[Any, ...]]


class StoreError(Exception):
    """`what` goes on from the store's name. Raise it outside `except`, as a driver's exception may quote a key."""

    def __init__(self, what: str, *, outage: bool) -> None:
        super().__init__(what)
        self.outage = outage  # Whether the same call may work later with nothing changed


class Database(Protocol):
    name: str

    def run(self, sql: str, *parameters: int | bytes) -> Rows:
        """Runs and commits a statement that is safe to repeat, or raises StoreError. For one thread at a time."""
