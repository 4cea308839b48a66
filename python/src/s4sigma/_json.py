"""Finds and replaces values in JSON text, and leaves every other character as it is."""

import contextlib
import itertools
import json
import re
from collections.abc import Iterable

from ._errors import S4Error

Span = tuple[int, int]
Edit = tuple[Span, str]

# Numbers are only measured, so any size will do. int() is there to refuse NaN and Infinity.
_scan = json.JSONDecoder(parse_int=len, parse_float=len, parse_constant=int).raw_decode
_GAP = re.compile(r"[ \t\r\n]*[:,]?[ \t\r\n]*")


def checked(data: bytes) -> tuple[str, Span]:
    """Decodes a document, and finds its value. The other functions rely on this check."""
    with contextlib.suppress(ValueError, RecursionError):  # Their exceptions hold the text.
        text = data.decode()
        start = len(text) - len(text.removeprefix("\ufeff").lstrip(" \t\r\n"))
        end = _scan(text, start)[1]
        if text[start] in "{[n" and not text[end:].strip(" \t\r\n") and not _past_limits(data):
            return text, (start, end)
    raise S4Error(
        "bad-field", "The value is not a JSON object or array in UTF-8, or is past a limit. Check its writer."
    )


def _past_limits(data: bytes) -> bool:
    if len(data) <= 50_000 and data.count(b"[") + data.count(b"{") <= 1000:
        return False
    pieces = data.replace(b"\\\\", b"_").replace(b'\\"', b"_").split(b'"')  # Every other one is a string.
    steps = (1 if c in b"[{" else -1 for c in re.sub(rb"[^][{}]+", b"", b"".join(pieces[::2])))
    long = (i for i in range(1, len(pieces), 2) if len(pieces[i]) > 50_000)
    return max(itertools.accumulate(steps), default=0) > 1000 or any(pieces[i + 1].lstrip()[:1] == b":" for i in long)


def children(text: str, span: Span) -> list[tuple[str, Span]]:
    """The members of an object, or the elements of an array with empty names. Other values have none."""
    found, at = [], _skip(text, span[0] + 1)
    while text[span[0]] in "{[" and at < span[1] - 1:
        name = ""
        if text[span[0]] == "{":
            name, at = _scan(text, at)
            at = _skip(text, at)
        end = _scan(text, at)[1]
        found.append((name, (at, end)))
        at = _skip(text, end)
    return found


def members(text: str, span: Span | None) -> dict[str, Span]:
    return dict(children(text, span)) if span and text[span[0]] == "{" else {}


def string(text: str, span: Span | None) -> str:
    """The string that is there, or an empty one for any other value."""
    return str(_scan(text, span[0])[0]) if span and text[span[0]] == '"' else ""


def quote(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces: list[str] = []
    at = 0
    for (start, end), replacement in sorted(edits):
        pieces += text[at:start], replacement
        at = end
    return "".join(pieces) + text[at:]


def _skip(text: str, at: int) -> int:
    return gap.end() if (gap := _GAP.match(text, at)) else at
