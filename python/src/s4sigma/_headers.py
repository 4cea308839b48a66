"""Seals and opens the named headers. Both give a new list, so a caller may send or read its own again."""

from collections.abc import Callable, Collection
from typing import Any

from . import _record
from ._arguments import as_bytes
from ._errors import S4Error
from ._people import PersonalKey
from ._reader import Reader, RecordKey
from ._writer import Writer

Pairs = list[tuple[str, Any]]


def seal(
    writer: Writer,
    names: Collection[str],
    headers: Pairs,
    topic: str,
    record_key: bytes | None,
    has_value: bool,
    person: PersonalKey | None,
) -> Pairs:
    def seal_one(value: bytes, item: bytes) -> bytes:
        if record_key is None and not has_value:
            raise S4Error("misconfigured", "Java cannot open it in a record without a key or a value. Give it either.")
        if _is_sealed(value):
            raise S4Error(
                "misconfigured",
                "It is sealed already. Read it with headers=, or send the whole record on as it was stored.",
            )
        return writer.seal_header(value, topic, record_key, item, person)

    return _change(names, headers, seal_one)


def any_to_seal(names: Collection[str], headers: Pairs) -> bool:
    return bool(names) and any(name in names and value is not None for name, value in map(checked, headers))


def open_(reader: Reader, names: Collection[str], headers: Pairs, topic: str, record_key: RecordKey) -> Pairs:
    return _change(names, headers, lambda value, item: reader.open_header(value, topic, record_key, item))


def _change(names: Collection[str], headers: Pairs, change: Callable[[bytes, bytes], bytes | None]) -> Pairs:
    changed = []
    for header in headers:
        name, value = checked(header)
        if name in names and value is not None:
            try:
                value = change(as_bytes(value, "It"), _record.item(6, name.encode()))
            except S4Error as e:
                raise S4Error(e.reason, f"Header '{name}'. {e.args[1]}") from None
        changed.append((name, value))
    return changed


def checked(header: object) -> tuple[str, Any]:
    """confluent-kafka sends str() of any name, up to its first NUL. So an odd one could become a named one."""
    if isinstance(header, tuple | list) and len(header) == 2:
        name, value = header
        if isinstance(name, str) and str(name) == name and "\0" not in name:
            return name, value
    raise S4Error("misconfigured", "Headers must be pairs of a name and a value, and a name plain text without NUL.")


def _is_sealed(value: bytes) -> bool:
    """Goes by the form alone, since a header that was sealed for another record does not open here."""
    try:
        return value[:4] == _record.MAGIC + b"\3" and _record.body_start(value) == _record.ALONE_HEAD
    except S4Error:
        return False
