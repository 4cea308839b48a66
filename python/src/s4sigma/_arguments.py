"""Checks what the caller gives: options, and what is to be sealed or opened."""

import inspect
import re
from collections.abc import Collection, Mapping

from ._errors import S4ConfigError, S4Error

Bytes = bytes | bytearray | memoryview


def choice(option: str, value: str, *allowed: str) -> str:
    if value not in allowed:
        raise S4ConfigError(f"{option} takes only {', '.join(map(repr, allowed))}.")
    return value


def texts(option: str, value: str | Collection[str]) -> list[str]:
    if not (isinstance(value, Collection) and all(isinstance(each, str) for each in value)):
        raise S4ConfigError(f"{option} takes a list of strings.")
    return [value] if isinstance(value, str) else list(value)


def header_names(value: str | Collection[str]) -> frozenset[str]:
    names = texts("headers", value)
    # Java's setting is such a text. Taken for one name, it would leave all of those headers plain.
    if isinstance(value, Mapping) or (isinstance(value, str) and "," in value):
        raise S4ConfigError('headers takes a list of names, as in ["user-id", "email"].')
    if not all(map(is_header_name, names)):
        raise S4ConfigError("headers takes exact names, which are not empty and have no space around them.")
    return frozenset(names)


def is_header_name(name: str) -> bool:
    return bool(name) and name == name.strip() and "\0" not in name and _is_text(name)


def aliases(option: str, value: Mapping[str, str] | None) -> dict[str, str]:
    value = value or {}
    if not (isinstance(value, Mapping) and all(isinstance(name, str) and name for name in (*value, *value.values()))):
        raise S4ConfigError(f"{option} must map each present name to its earlier one.")
    return dict(value)


def is_function(given: object) -> bool:
    """Whether a call gives its result: not a coroutine, and not a new instance."""
    if not callable(given) or inspect.isclass(given):
        return False
    return not (inspect.iscoroutinefunction(given) or inspect.iscoroutinefunction(type(given).__call__))


def as_bytes(value: object, what: str) -> bytes:
    if type(value) is bytes:
        return value
    if isinstance(value, Bytes):
        return bytes(value)
    if isinstance(value, str) and _is_text(value):
        return value.encode()
    raise S4Error("misconfigured", f"{what} is of type {type(value).__name__}. It must be bytes, or valid text.")


def as_record_key(key: object) -> bytes | None:
    return None if key is None else as_bytes(key, "The record key")


def _is_text(value: str) -> bool:
    """Encoding a lone surrogate would raise an exception that holds the text."""
    return value.isascii() or not re.search("[\ud800-\udfff]", value)
