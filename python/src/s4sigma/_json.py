"""Finds where values are in JSON text, so that some can be replaced and every other character stay as it is."""

import contextlib
import itertools
import json
import re
from collections.abc import Iterator

from ._errors import S4Error

Span = tuple[int, int]

# Numbers are only measured, so any size will do. int() is there to refuse NaN and Infinity.
scan = json.JSONDecoder(parse_int=len, parse_float=len, parse_constant=int).raw_decode
# This gives an object as a tuple of pairs, so a name that occurs twice hides nothing.
scan_pairs = json.JSONDecoder(parse_int=len, parse_float=len, object_pairs_hook=tuple).raw_decode
_GAP = re.compile(r"[ \t\r\n]*[:,]?[ \t\r\n]*")
# Overlong forms, surrogates and numbers past U+10FFFF, which release 0.2.0 could store outside the named fields.
_LAX_UTF8 = re.compile(
    rb"[\xc0\xc1][\x80-\xbf]|(?:\xe0[\x80-\x9f]|\xed[\xa0-\xbf])[\x80-\xbf]"
    rb"|(?:\xf0[\x80-\x8f]|\xf4[\x90-\xbf]|[\xf5-\xf7][\x80-\xbf])[\x80-\xbf]{2}"
)
_RAW = re.compile("[\udc80-\udcff]")


def checked(data: bytes) -> tuple[str, Span, object]:
    """Gives a document's text, where its value is, and that value's shape. The other functions rely on this check."""
    with contextlib.suppress(ValueError):  # Its exceptions hold the text.
        text = _decode(data)
        start = len(text) - len(text.removeprefix("\ufeff").lstrip(" \t\r\n"))
        shape, end = scan(text, start)
        if text[start] in "{[n" and not text[end:].strip(" \t\r\n") and not _past_limits(data):
            return text, (start, end), shape
    raise S4Error(
        "bad-field", "The value is not a JSON object or array in UTF-8, or is past a limit. Check its writer."
    )


def _decode(data: bytes) -> str:
    """Lax UTF-8 in a string stays raw, as `encode` restores it. In a name it might pass for that of a field."""
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    pieces = _pieces(data)
    for i in range(1, len(pieces) - 1, 2):
        if pieces[i + 1].lstrip()[:1] != b":":
            pieces[i] = _LAX_UTF8.sub(b"?", pieces[i])
    b'"'.join(pieces).decode()  # This raises at any other fault.
    return data.decode(errors="surrogateescape")


def encode(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def require_utf8(text: str, span: Span) -> None:
    if _RAW.search(text, *span):
        raise S4Error("bad-field", "The value is not JSON in UTF-8. Check its writer.")


def _pieces(data: bytes) -> list[bytes]:
    """Every other one is a string."""
    return data.replace(b"\\\\", b"_").replace(b'\\"', b"_").split(b'"')


def _past_limits(data: bytes) -> bool:
    if len(data) <= 50_000 and data.count(b"[") + data.count(b"{") <= 1000:
        return False
    pieces = _pieces(data)
    steps = (1 if c in b"[{" else -1 for c in re.sub(rb"[^][{}]+", b"", b"".join(pieces[::2])))
    long = (i for i in range(1, len(pieces), 2) if len(pieces[i]) > 50_000)
    return max(itertools.accumulate(steps), default=0) > 1000 or any(pieces[i + 1].lstrip()[:1] == b":" for i in long)


def child(text: str, parent: int, at: int) -> tuple[str, int] | None:
    """The name and the start of the next value in the object or array at `parent`, or None at its end."""
    if text[at] in "}]":
        return None
    name, at = scan(text, at) if text[parent] == "{" else ("", at)
    return name, skip(text, at)


def children(text: str, span: Span) -> Iterator[tuple[str, Span]]:
    at = skip(text, span[0] + 1)
    while text[span[0]] in "{[" and (found := child(text, span[0], at)):
        end = scan(text, found[1])[1]
        yield found[0], (found[1], end)
        at = skip(text, end)


def members(text: str, span: Span | None) -> dict[str, Span]:
    return dict(children(text, span)) if span and text[span[0]] == "{" else {}


def string(text: str, span: Span | None) -> str:
    """The string that is there, or an empty one for any other value."""
    return str(scan(text, span[0])[0]) if span and text[span[0]] == '"' else ""


def quote(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)


def skip(text: str, at: int) -> int:
    """Goes past any spaces, and a comma or a colon."""
    return gap.end() if (gap := _GAP.match(text, at)) else at
