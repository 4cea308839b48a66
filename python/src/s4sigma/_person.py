"""Whose record this is: the option person=, and the names that it leads to."""

import contextlib
import numbers
import re
import uuid

from ._arguments import Bytes, is_header_name
from ._errors import S4ConfigError, S4Error
from ._headers import Pairs, checked

MAX_NAME = 1024
_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\ufeff]")


class Person:
    """Where a writer finds the person. With "none", or without the option, records have none."""

    def __init__(self, option: str | None, has_store: bool) -> None:
        kind, _, header = option.partition(":") if isinstance(option, str) else ("", "", "")
        self._by_key, self._header = option == "key", header if kind == "header" else ""
        if kind == "field":
            raise S4ConfigError('The package seals no fields, so person= takes only "key", "header:NAME" or "none".')
        if option not in (None, "key", "none") and not is_header_name(self._header):
            raise S4ConfigError('person= takes only "key", "header:NAME" or "none".')
        if option is None and has_store:
            raise S4ConfigError(
                'With person_store= alone, nothing that is written could be erased. Add person="key" or '
                'person="header:NAME", or person="none" if that is meant.'
            )
        if (self._by_key or self._header) and not has_store:
            raise S4ConfigError("person= needs person_store=, the URL of a store that 's4 people init' has made.")

    def check_call(self, *, sees_key: bool, sees_headers: bool) -> None:
        """Where a call cannot see the person, that is no fault of the record's."""
        if self._by_key and not sees_key:
            raise S4Error("misconfigured", 'With person="key", use an S4KeySerializer, or call record().')
        if self._header and not sees_headers:
            raise S4Error("misconfigured", "The person is in a header. Pass a SerializationContext, or call record().")

    def name(self, record_key: object, headers: Pairs) -> bytes | None:
        """`record_key` is as the application gave it."""
        if self._by_key:
            return _name(record_key, "The record key")
        if not self._header:
            return None
        where = f"The header '{self._header}'"
        names = {_name(value, where) for name, value in map(checked, headers) if name == self._header}
        if len(names) > 1:
            raise S4Error("no-person", f"{where} occurs twice, and names two people. Send a record for each.")
        return names.pop() if names else _name(None, where)

    def name_in_tombstone(self, record_key: object, headers: Pairs) -> bytes | None:
        try:
            return self.name(record_key, headers)
        except S4Error as e:
            if e.reason != "no-person":
                raise
            return None


def _name(given: object, where: str) -> bytes:
    if given is None:
        fault = "is missing or None"
    elif (text := _text(given)) is None:
        fault = f"is of type {type(given).__name__}, and not text in UTF-8, a whole number or a UUID"
    elif not 0 < len(name := text.strip(" ").encode()) <= MAX_NAME:
        fault = f"is empty, or has more than {MAX_NAME} bytes"
    elif _FORBIDDEN.search(text):
        fault = "has a control character or a byte-order mark"
    else:
        return name
    raise S4Error("no-person", f"{where} must name the record's person, but {fault}. Correct the record, or person=.")


def _text(given: object) -> str | None:
    with contextlib.suppress(ValueError):  # Its exceptions hold the name.
        if isinstance(given, str):
            return str.encode(given).decode()
        if isinstance(given, Bytes):
            return bytes(given).decode()
        if isinstance(given, uuid.UUID):
            return str(given)
        if isinstance(given, numbers.Integral) and not isinstance(given, bool):
            return str(int(given))
    return None
