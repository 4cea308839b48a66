"""The paths of named fields, as a setting spells them and as a tag covers them."""

import re

from ._errors import S4ConfigError

MAX_DEPTH = 64  # objects and arrays on the way to a field
Path = tuple[str, ...]

# A name in backticks or a plain one, and then a dot, a comma or the end.
_NAME = re.compile(r"(?:`(.*?)(?:(?<!\\)`(?=\.)|`(?!\.))|([^`.,\s](?:[^.,]*[^.,\s])?))(\.|\s*,\s*|\s*\Z)", re.DOTALL)


class Paths:
    def __init__(self, settings: list[str]) -> None:
        self.named = {path for setting in settings for path in _parse(setting.strip())}
        self.inside: dict[Path, set[str]] = {}  # For each object on the way, the names to follow.
        for path in self.named:
            for i, name in enumerate(path):
                self.inside.setdefault(path[:i], set()).add(name)
        if not self.named or self.named & self.inside.keys():
            raise S4ConfigError("fields needs at least one path, and none may lie inside another.")


def bound(path: Path) -> str:
    return ".".join("`" + n.replace("`.", "\\`.") + "`" if "." in n or n[:1] in "`" else n for n in path)


def _parse(text: str) -> list[Path]:
    paths, names, at = [], [], 0
    while found := _NAME.match(text, at):
        names.append(found[2] or found[1].replace("\\`.", "`."))
        if found[3] != ".":
            paths.append(tuple(names))
            names = []
        at = found.end()
    if at < len(text) or names or not paths:
        raise S4ConfigError(f"fields has a stray dot, space or backtick at character {at + 1} of {text!r}.")
    return paths
