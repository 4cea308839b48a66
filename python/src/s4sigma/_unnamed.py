"""Finds the strings of a JSON value that look like encrypted fields, and that no option accounts for."""

import re
from collections.abc import Iterator

from . import _json
from ._json import Span
from ._paths import MAX_DEPTH, Path, Paths
from ._record import MAGIC_IN_BASE64

_ESCAPED = re.compile(r"\\u00(?:39|56|4[dD]|30)")  # One of the characters of MAGIC_IN_BASE64


def candidates(text: str, payload: Span, named: list[Span], paths: Paths) -> Iterator[tuple[Path, str]]:
    """`named` is where the named fields are, in order. Most values have no such text elsewhere, and need no walk."""
    edges = [payload[0], *(edge for span in named for edge in span), payload[1]]
    if () not in paths.sealed and any(
        text.find(MAGIC_IN_BASE64, start, end) >= 0 or _ESCAPED.search(text, start, end)
        for start, end in zip(edges[::2], edges[1::2], strict=True)
    ):
        yield from _walk(_json.scan_pairs(text, payload[0])[0], (), 0, paths.named | paths.sealed)


def _walk(value: object, path: Path, depth: int, known: set[Path]) -> Iterator[tuple[Path, str]]:
    if isinstance(value, str) and value.startswith(MAGIC_IN_BASE64):
        yield path, value
    elif isinstance(value, list) and depth < MAX_DEPTH:
        for element in value:
            yield from _walk(element, path, depth + 1, known)
    elif isinstance(value, tuple) and depth < MAX_DEPTH:
        for name, member in value:
            if (inner := (*path, name)) not in known:
                yield from _walk(member, inner, depth + 1, known)
