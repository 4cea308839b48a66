"""Keeps a schema id in a header, which nobody authenticated, from the inner deserializer."""

from collections.abc import Mapping
from typing import Any

SCHEMA_ID = "__value_schema_id"


class _Without:
    """The caller's context, but for that header."""

    def __init__(self, context: object, headers: object) -> None:
        self._context, self.headers = context, headers

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_context"), name)


def without_schema_id(context: Any) -> Any:
    """Gives the context itself if it has no such header."""
    headers = getattr(context, "headers", None) or ()
    pairs = list(headers.items() if isinstance(headers, Mapping) else headers)
    kept = [pair for pair in pairs if pair[0] != SCHEMA_ID]
    if len(kept) == len(pairs):
        return context
    return _Without(context, dict(kept) if isinstance(headers, Mapping) else kept)
