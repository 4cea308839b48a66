"""A store of personal keys for the tests that run without Java. Those in interop have the tool make theirs."""

import contextlib
import hmac
import random
import sqlite3

TABLES = """
    CREATE TABLE s4_store (version INTEGER, store_id BIGINT, recheck_ms BIGINT, last_erasure BIGINT);
    CREATE TABLE s4_name_key (secret BLOB);
    CREATE TABLE s4_people (
        made INTEGER PRIMARY KEY, id BIGINT UNIQUE, digest BLOB UNIQUE, secret BLOB, erasure BIGINT UNIQUE);
"""


class FileStore:
    def __init__(self, path, seed=1):
        self.path, self.url, self.rng = path, f"jdbc:sqlite:{path}", random.Random(seed)
        self.name_key = self.rng.randbytes(32)
        with self.connect() as connection:
            connection.executescript(TABLES)
        self.sql("INSERT INTO s4_store VALUES (1, ?, 60000, 0)", self.rng.getrandbits(63))
        self.sql("INSERT INTO s4_name_key VALUES (?)", self.name_key)

    def connect(self):
        connection = sqlite3.connect(self.path, isolation_level=None)
        connection.execute("PRAGMA synchronous = OFF")
        return contextlib.closing(connection)

    def sql(self, statement, *parameters):
        with self.connect() as connection:
            return connection.execute(statement, parameters).fetchall()

    def count(self):
        return self.sql("SELECT count(*) FROM s4_people")[0][0]

    def digest(self, name):
        return hmac.digest(self.name_key, name.encode(), "sha256")

    def knows(self, name):
        return bool(self.sql("SELECT 1 FROM s4_people WHERE digest = ?", self.digest(name)))

    def erase(self, name):
        assert self.knows(name)
        self.sql("UPDATE s4_store SET last_erasure = last_erasure + ?", self.rng.randrange(1, 1 << 24))
        change = "digest = NULL, secret = NULL, erasure = (SELECT last_erasure FROM s4_store)"
        self.sql(f"UPDATE s4_people SET {change} WHERE digest = ?", self.digest(name))
