"""The paths of fields, as a setting spells them and as a tag covers them."""

import re
from collections.abc import Mapping

from ._errors import S4ConfigError

MAX_DEPTH = 64  # objects and arrays on the way to a field
Path = tuple[str, ...]

_SPACE = r"[^\S\x85\xa0\u2007\u202f]"  # To Java these four are part of a name.
_END = rf"(?=\.|{_SPACE}*(?:,|\Z))"
_GAP = re.compile(rf"(?:,|{_SPACE})*")
_NAME = re.compile(rf"`(.*?)(?<!\\)`{_END}|(?!`)(.*?){_END}", re.DOTALL)
_ESCAPE = re.compile(rf"\\`(?=\.|{_SPACE}*,)")
_NEEDS_BACKTICKS = re.compile(rf"\A(?:{_SPACE}|\Z)|{_SPACE}\Z|[][*\n]")


class Paths:
    def __init__(self, named: list[str], sealed: list[str], aliases: Mapping[str, str]) -> None:
        self.named = {path for setting in named for path in parse("fields", setting)}
        self.inside: dict[Path, set[str]] = {}  # For each object on the way, the names to follow.
        for path in self.named:
            for i, name in enumerate(path):
                self.inside.setdefault(path[:i], set()).add(name)
        if not self.named or self.named & self.inside.keys():
            raise S4ConfigError("fields needs at least one path, and none may lie inside another.")
        # Every field is below the empty path.
        self.sealed = {()} if sealed == ["*"] else {path for each in sealed for path in parse("fields_sealed", each)}
        for path in self.sealed:
            if any(path[:i] in self.named for i in range(len(path) + 1)):
                raise S4ConfigError(f"fields_sealed has '{bound(path)}', which fields opens. Take it out of one.")
        self._earlier = {_alias(present): _alias(earlier) for present, earlier in aliases.items()}
        if len(self._earlier) < len(aliases):
            raise S4ConfigError("fields_aliases spells one present path in two ways. Keep one.")

    def sealed_under(self, path: Path) -> list[Path]:
        """The paths that a field's tag may cover: its own, and the one before a rename."""
        for i in range(len(path), 0, -1) if self._earlier else ():
            if path[:i] in self._earlier:
                return [path, self._earlier[path[:i]] + path[i:]]
        return [path]


def bound(path: Path) -> str:
    return ".".join("`" + n.replace("`.", "\\`.") + "`" if "." in n or n[:1] in "`" else n for n in path)


def _alias(text: str) -> Path:
    if len(paths := parse("fields_aliases", text)) != 1:
        raise S4ConfigError("fields_aliases must map one present path to one earlier path in each entry.")
    return paths[0]


def parse(option: str, text: str) -> list[Path]:
    paths: list[Path] = []
    names: list[str] = []
    at = 0
    while names or (at := gap.end() if (gap := _GAP.match(text, at)) else at) < len(text):
        found = _NAME.match(text, at)
        if not found or (found[1] is None and _NEEDS_BACKTICKS.search(found[2])) or len(names) == MAX_DEPTH:
            raise S4ConfigError(
                f"{option} has a stray dot, space or backtick, a subscript, a wildcard or a 65th name at character "
                f"{at + 1} of {text!r}. Remove it, or put the name in backticks if it is meant."
            )
        names.append(found[2] or _ESCAPE.sub("`", found[1]))
        at = found.end()
        if text.startswith(".", at):
            at += 1
        else:
            paths.append(tuple(names))
            names = []
    return paths
