"""From the options of a serde to its database. A driver is imported only if it is used."""

import os
import re

from .._errors import S4ConfigError
from .database import Database

_LOGIN = re.compile(r"(?i)password=|//[^/?]*@")
# SQLite's other forms can name a database in memory, or one that is never locked.
_SQLITE = re.compile(r"jdbc:sqlite:(?!file:|:)([^?\x00-\x1f\x7f]+)")


def named_by(
    url: str | None, user: str | None, password_file: "str | os.PathLike[str] | None", recheck_ms: int
) -> Database | None:
    if not isinstance(recheck_ms, int) or recheck_ms < 100:
        raise S4ConfigError("person_recheck_ms must be a whole number, and 100 or more.")
    if not (isinstance(user, str | None) and isinstance(password_file, str | os.PathLike | None)):
        raise S4ConfigError("person_store_user takes a name, and person_store_password_file the path of a file.")
    if url is None:
        if user or password_file:
            raise S4ConfigError("The store's login does nothing without person_store=. Pass its URL.")
        return None
    url = url.strip() if isinstance(url, str) else ""
    if _LOGIN.search(url):
        raise S4ConfigError(
            "URLs show in logs, so person_store may hold no login. Use person_store_user and "
            "person_store_password_file."
        )
    if path := _SQLITE.fullmatch(url):
        from .sqlite import Sqlite

        return Sqlite(url, path[1])
    if not url.startswith("jdbc:postgresql://"):
        raise S4ConfigError(
            "person_store takes jdbc:sqlite:PATH with a plain path, or jdbc:postgresql://HOST:PORT/DATABASE."
        )
    try:
        from .postgres import Postgres
    except ImportError as e:
        fix = "Install this package with its extra, as in: pip install './python[postgres]'"
        raise S4ConfigError(f"A store in PostgreSQL needs psycopg 3. {fix}") from e
    return Postgres(url, user, password_file)
