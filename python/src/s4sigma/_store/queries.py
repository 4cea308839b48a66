"""All that a client asks of the store.

Each answer comes from one statement, and says which store gave it, and whether that still has a *witness*: the newest
row that the client has seen. A store that was restored from a backup has lost that row, if it has lost any that the
client knows.
"""

import os
from typing import NamedTuple

from .._people import Absent, PersonalKey, id_of
from .database import Database, Rows, StoreError

VERSION = 1
MAX_ERASURES = 10_000  # After more between two rechecks, a client starts afresh.
NEVER = (1 << 63) - 1  # No erasure has so high a number.

_ORIGIN = "SELECT s.version, s.store_id, (SELECT count(*) FROM s4_people w WHERE w.id = ?), "
_PERSON = _ORIGIN + "p.made, p.id, p.secret, p.erasure FROM s4_store s LEFT JOIN s4_people p ON "
_RECHECK = _ORIGIN + (
    "s.recheck_ms, s.last_erasure, p.erasure, p.id FROM s4_store s LEFT JOIN (SELECT erasure, id FROM s4_people "
    "WHERE erasure >= ? ORDER BY erasure DESC LIMIT ?) p ON 1 = 1 ORDER BY p.erasure DESC"
)


class Origin(NamedTuple):
    store_id: int
    has_witness: bool


class Row(NamedTuple):
    made: int
    id: int
    key: PersonalKey | Absent


class Recheck(NamedTuple):
    origin: Origin
    limit_ms: int
    last_erasure: int
    erasures: dict[int, int]  # From the number of each to the id of its key


def number(key_id: bytes) -> int:
    return int.from_bytes(key_id, "big", signed=True)


def require_version(database: Database) -> None:
    """Asks for the version alone, since all else may differ in another."""
    _versioned(database.run("SELECT version FROM s4_store"))


def by_id(database: Database, key_id: int, witness: int) -> tuple[Origin, Row | None]:
    return _lookup(database.run(_PERSON + "p.id = ?", witness, key_id))


def by_digest(database: Database, digest: bytes, witness: int) -> tuple[Origin, Row | None]:
    return _lookup(database.run(_PERSON + "p.digest = ?", witness, digest))


def insert(database: Database, digest: bytes) -> None:
    """Draws a key. Another writer's may win, or the id be taken, so the caller must read again."""
    secret = os.urandom(32)
    sql = "INSERT INTO s4_people (id, digest, secret) VALUES (?, ?, ?) ON CONFLICT DO NOTHING"
    database.run(sql, number(id_of(secret)), digest, secret)


def recheck(database: Database, since: int, witness: int) -> Recheck:
    """With the erasures from the number `since` on."""
    rows = _versioned(database.run(_RECHECK, witness, since, MAX_ERASURES))
    return Recheck(_origin(rows), rows[0][3], rows[0][4], {row[5]: row[6] for row in rows if row[5] is not None})


def name_key(database: Database) -> tuple[int, bytes]:
    """With the id of the store that has it."""
    _, store_id, secret = _versioned(
        database.run("SELECT s.version, s.store_id, n.secret FROM s4_store s, s4_name_key n")
    )[0]
    if not isinstance(secret, bytes):
        raise StoreError("has a damaged name key. Restore it from a backup.", outage=False)
    return store_id, secret


def _versioned(rows: Rows) -> Rows:
    if not rows:
        raise StoreError("has lost rows of its own tables. Restore it from a backup.", outage=False)
    if (version := rows[0][0]) != VERSION:
        fix = f"this release knows only version {VERSION}. Upgrade s4sigma."
        raise StoreError(f"has version {version}, and {fix}", outage=False)
    return rows


def _origin(rows: Rows) -> Origin:
    return Origin(rows[0][1], rows[0][2] > 0)


def _lookup(rows: Rows) -> tuple[Origin, Row | None]:
    made, key_id, secret, erasure = _versioned(rows)[0][3:]
    if key_id is None:
        return _origin(rows), None
    return _origin(rows), Row(made, key_id, _checked(key_id, secret) if erasure is None else Absent.ERASED)


def _checked(key_id: int, secret: object) -> PersonalKey:
    return PersonalKey(key_id.to_bytes(8, "big", signed=True), secret if isinstance(secret, bytes) else b"")
