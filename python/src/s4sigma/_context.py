"""What a serde is told of a record. confluent-kafka makes a context for each record, and gives it to both serdes."""

import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from ._errors import S4Error

_NOTE = "_s4sigma_record_key"


class Context(Protocol):
    """Such as confluent-kafka's SerializationContext."""

    @property
    def topic(self) -> str: ...


class KeyNote(NamedTuple):
    """What our key serde leaves in the context, for the value's."""

    topic: str
    stored: bytes | None
    secret_id: bytes | None
    given: object = None  # To a serializer, by the application

    def __repr__(self) -> str:
        return "KeyNote(...)"  # It may hold a person's name.


class OwnHeaders(list[tuple[str, Any]]):
    """A copy that the clients in s4sigma.confluent make for one record, and that the value's serde may change."""


class _Shown:
    """The caller's context, with other headers."""

    def __init__(self, context: object, headers: object) -> None:
        self._context, self.headers = context, headers

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_context"), name)


def topic_of(context: Context | str | None) -> str:
    topic = context if isinstance(context, str) else getattr(context, "topic", None)
    if not topic or not isinstance(topic, str):
        raise S4Error("misconfigured", "The topic is not known. Pass a SerializationContext, or the topic's name.")
    return topic


def leave_note(context: object, note: KeyNote) -> None:
    with contextlib.suppress(AttributeError):  # A topic's name takes none.
        setattr(context, _NOTE, note)


def take_note(context: object, topic: str) -> KeyNote | None:
    """A note serves one record, as a caller may use a context again."""
    note: KeyNote | None = getattr(context, "__dict__", {}).pop(_NOTE, None)
    return note if note and note.topic == topic else None


def pairs(headers: Any) -> list[tuple[str, Any]]:
    """Clients take headers as a list or as a dict."""
    return list(headers.items() if isinstance(headers, Mapping) else headers or ())


def with_headers(context: Any, headers: list[tuple[str, Any]]) -> Any:
    """A context that has no headers stays as it is."""
    if (own := getattr(context, "headers", None)) is None:
        return context
    return _Shown(context, dict(headers) if isinstance(own, Mapping) else headers)


def without_header(context: Any, name: str) -> Any:
    """Gives the context itself if it has no such header."""
    headers = pairs(getattr(context, "headers", None))
    kept = [pair for pair in headers if pair[0] != name]
    return context if len(kept) == len(headers) else with_headers(context, kept)
