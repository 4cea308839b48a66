"""A store on a PostgreSQL server, through one connection for each process."""

import contextlib
import os
import re
import socket
import threading
import weakref

import psycopg

from .._process import PerProcess
from .database import NO_TABLES, Rows, StoreError
from .postgres_url import PostgresUrl

_MAX_PASSWORD_FILE = 64 << 10
_FIRST = """SELECT pg_is_in_recovery(), CASE WHEN current_setting('synchronous_commit') = 'off'
    THEN set_config('synchronous_commit', 'on', false) END"""
# libpq gives no code for a failed connection. What these words miss, as in another language, counts as an outage.
_REFUSAL = re.compile(
    "authentication failed|no password supplied|pg_hba.conf|does not exist|not permitted to log in|permission denied"
    "|does not support SSL|certificate|private key|channel binding"
)


class Postgres:
    def __init__(self, url: str, user: str | None, password_file: "str | os.PathLike[str] | None") -> None:
        self.name, self._url = url.partition("?")[0], PostgresUrl(url, user)
        self._password_file = os.path.abspath(password_file) if password_file else None
        self._idle = PerProcess[list[_Connection]](list)

    def run(self, sql: str, *parameters: int | bytes) -> Rows:
        idle, sql = self._idle.get()[1], sql.replace("?", "%s")
        try:
            if idle:
                with contextlib.suppress(psycopg.Error):  # A restart or a firewall may have ended it.
                    return self._on(idle.pop(), sql, parameters)
            return self._on(self._connect(), sql, parameters)
        except psycopg.Error as e:
            failure = _explain(e)
        raise failure

    def _on(self, connection: "_Connection", sql: str, parameters: tuple[int | bytes, ...]) -> Rows:
        rows = connection.run(sql, parameters)
        self._idle.get()[1].append(connection)
        return rows

    def _connect(self) -> "_Connection":
        connection = _Connection(self._url, _password(self._password_file) if self._password_file else None)
        if connection.run(_FIRST, ())[0][0]:
            connection.close()
            fix = "Name the primary, or all the servers and targetServerType=primary."
            raise StoreError(f"is a standby, which may be late to hear of an erasure. {fix}", outage=True)
        if self._url.schema:
            connection.run("SELECT set_config('search_path', %s, false)", (self._url.schema,))
        return connection


class _Connection:
    """It is closed at any failure, and once it is garbage."""

    def __init__(self, url: PostgresUrl, password: str | None) -> None:
        conninfo = psycopg.conninfo.make_conninfo("", password=password, **url.parameters)
        self._driver = psycopg.connect(conninfo, autocommit=True, prepare_threshold=url.prepare_after)
        self._patience = url.patience
        self.close = weakref.finalize(self, _close, self._driver, os.getpid())

    def run(self, sql: str, parameters: tuple[object, ...]) -> Rows:
        """libpq would wait for ever for a server that has gone silent, so a timer hangs up."""
        with socket.fromfd(self._driver.fileno(), socket.AF_INET, socket.SOCK_STREAM) as line:
            late = threading.Event()
            timer = threading.Timer(self._patience, _hang_up, (line, late))
            timer.start()
            try:
                cursor = self._driver.execute(sql, parameters)
                return cursor.fetchall() if cursor.description else []
            except BaseException as e:
                self.close()
                if not (late.is_set() and isinstance(e, psycopg.Error)):
                    raise
            finally:
                timer.cancel()
                timer.join()
        raise StoreError(f"does not answer within {self._patience} s.", outage=True)


def _hang_up(line: socket.socket, late: threading.Event) -> None:
    late.set()
    with contextlib.suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def _close(driver: psycopg.Connection, owner: int) -> None:
    if os.getpid() == owner:  # A child's goodbye would end its parent's session.
        driver.close()


def _password(path: str) -> str:
    """No error shows the path, which may be the password in the wrong option."""
    text = ""
    with contextlib.suppress(OSError, ValueError), open(path, "rb") as file:
        if len(data := file.read(_MAX_PASSWORD_FILE + 1)) <= _MAX_PASSWORD_FILE:
            text = data.decode("utf-8-sig").strip(" \t\r\n")
    if not re.fullmatch("[^\x00-\x1f\x7f-\x9f]+", text):
        fix = "Check that person_store_password_file is a file that this user may read, with one line in UTF-8."
        raise StoreError(f"was not asked, for want of its password. {fix}", outage=False)
    return text


def _explain(error: psycopg.Error) -> StoreError:
    said = str(error).partition("\n")[0]  # The detail quotes the row.
    if error.sqlstate == "42P01":
        return StoreError(NO_TABLES, outage=False)
    if error.sqlstate == "42501":
        return StoreError(f"refuses this user. Give it the grants for its role. {said}", outage=False)
    if error.sqlstate is None and _REFUSAL.search(said):
        fix = "Check the URL, the user, the password and TLS."
        return StoreError(f"refuses the connection. {fix} {said}", outage=False)
    return StoreError(f"does not answer: {said}", outage=True)
