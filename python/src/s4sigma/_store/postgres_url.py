"""Reads a URL as PostgreSQL's JDBC driver does, and says the same to libpq."""

import re
from urllib.parse import unquote_plus

from .._errors import S4ConfigError
from .database import PATIENCE

_URL = re.compile(r"jdbc:postgresql://([^/?\s]+)/([^/?\s]*)(?:\?(\S*))?")
_SERVER = re.compile(r"(?a)([\w-]{1,63}(?:\.[\w-]{1,63})*\.?|\[[\w:.%]+\])(?::(\d{1,5}))?")
_LOOPBACK = re.compile(r"(?a)localhost|127(\.\d+){3}|\[::1\]")
_SECONDS = "[1-9][0-9]{0,5}"
# The options that can be honoured, each with the values that it may have.
_OPTIONS = {
    "ApplicationName": ".*",
    "channelBinding": "disable|prefer|require",
    "connectTimeout": _SECONDS,
    "currentSchema": ".+",
    "options": ".*",
    "prepareThreshold": "[0-9]{1,6}",
    "socketTimeout": _SECONDS,
    "ssl": "(?i)true|false|",
    "sslcert": ".+",
    "sslkey": r"(?!.*\.(p12|pfx)$).+",
    "sslmode": "(?i)disable|allow|prefer|require|verify-ca|verify-full",
    "sslrootcert": ".+",
    "targetServerType": "any|primary",
    "tcpKeepAlive": "(?i)true|false",
    "user": ".+",
}


class PostgresUrl:
    def __init__(self, url: str, user: str | None) -> None:
        parts = _URL.fullmatch(url)
        found = [_SERVER.fullmatch(each) for each in parts[1].split(",")] if parts else []
        servers = [(each[1], each[2] or "5432") for each in found if each and 0 < int(each[2] or 1) < 1 << 16]
        if not parts or len(servers) < len(found) or "%00" in url:
            raise S4ConfigError("person_store has a bad URL. Give jdbc:postgresql://HOST:PORT/DATABASE.")
        options = _options(parts[3] or "")
        # Whoever is on the path could otherwise keep the keys, or fake an erasure.
        verify = options.get("ssl", "false").lower() != "false" or not all(_LOOPBACK.fullmatch(h) for h, _ in servers)
        self.schema, self.patience = options.get("currentSchema"), int(options.get("socketTimeout", PATIENCE))
        self.prepare_after = int(options.get("prepareThreshold", 5)) or None
        # What is given, even if empty, libpq does not take from its environment variables, which Java ignores.
        self.parameters = {
            "host": ",".join(host.strip("[]") for host, _ in servers),
            "hostaddr": "",
            "port": ",".join(port for _, port in servers),
            "dbname": unquote_plus(parts[2]),
            "user": options.get("user", user or ""),
            "sslmode": options.get("sslmode", "verify-full" if verify else "prefer").lower(),
            "gssencmode": "disable",  # It would take the place of TLS.
            "channel_binding": options.get("channelBinding", "prefer"),
            "target_session_attrs": options.get("targetServerType", "any"),
            "connect_timeout": options.get("connectTimeout", str(PATIENCE)),
            "keepalives": "1" if options.get("tcpKeepAlive", "true").lower() == "true" else "0",
            "application_name": options.get("ApplicationName", "s4sigma"),
            **{name: options.get(name, "") for name in ("options", "sslcert", "sslkey", "sslrootcert")},
        }


def _options(query: str) -> dict[str, str]:
    pairs = (each.partition("=") for each in query.split("&") if each)
    options = {name: unquote_plus(value) for name, _, value in pairs}
    for name, value in options.items():
        if name not in _OPTIONS:
            shown = name if re.fullmatch("[A-Za-z]{1,40}", name) else "with an odd name"
            raise S4ConfigError(
                f"person_store has the option {shown}, which Python cannot honour. It takes {', '.join(_OPTIONS)}."
            )
        if not re.fullmatch(_OPTIONS[name], value):
            raise S4ConfigError(
                f"In person_store, Python cannot honour this value of {name}. docs/guides/python.md says what it takes."
            )
    return options
