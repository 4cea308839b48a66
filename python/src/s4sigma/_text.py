"""A keyring's text, as people save it."""

import base64
import re
import unicodedata
from collections.abc import Iterator

from ._errors import S4ConfigError

# The first bytes tell the encoding: by a byte-order mark, or else by the zeros in the first character.
_ENCODINGS = {
    "utf-32-be": rb"\0\0",
    "utf-32-le": rb"..\0\0",
    "utf-16-be": rb"\xfe\xff|\0",
    "utf-16-le": rb"\xff\xfe|.\0",
}
_SPACES = "Zs", "Zl", "Zp", "Cf"
_MOST = 1 << 19  # words in a line. No keyring of 16 MiB has as many lines either.

Line = tuple[int, list[str]]  # Its number in the file, and its words, of which the first is in lower case.


def decode(data: bytes) -> str:
    encoding = next((name for name, start in _ENCODINGS.items() if re.match(start, data, re.DOTALL)), "utf-8")
    return data.decode(encoding, "replace").removeprefix("\ufeff")


def lines(text: str) -> Iterator[Line]:
    """Splits the text, and leaves out comments and blank lines."""
    spaces = {ord(c): " " for c in set(text) if c in "\t\v\f\x1a" or unicodedata.category(c) in _SPACES}
    text = re.sub("#.*", "", text.translate(spaces).replace("\r\n", "\n").replace("\r", "\n"))
    number, at = 1, 0
    for count, line in enumerate(re.finditer("[^\n; ][^\n;]*", text)):
        number, at = number + text.count("\n", at, line.start()), line.start()
        words = re.split(" +", line[0].rstrip(" "), maxsplit=_MOST)
        if count >= _MOST or len(words) > _MOST:
            raise S4ConfigError(f"Line {number}: There are too many words or lines. Check that it is a keyring.")
        yield number, [words[0].lower(), *words[1:]]


def from_base64(text: str) -> bytes | None:
    """Takes the standard alphabet, with all of its padding or none."""
    bare = text.rstrip("=")
    padded = bare + "=" * (-len(bare) % 4)
    if len(bare) % 4 == 1 or text not in (bare, padded) or not re.fullmatch("[A-Za-z0-9+/]*", bare):
        return None
    return base64.b64decode(padded)
