"""Finds the topic patterns that match a topic, without trying each."""

import re
from collections.abc import Iterable

MAX_TOPICS = 8192
RULE = "A topic pattern has up to 249 letters, digits, '.', '_', '-' and '*', and nothing else"


def is_pattern(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z0-9._*-]{1,249}", text))


class Patterns:
    def __init__(self, patterns: Iterable[str]) -> None:
        self._exact: set[str] = set()
        # A pattern matches only topics that hold each of its pieces, so it is filed under its rarest.
        self._by_piece: dict[str, list[str]] = {}
        for pattern in dict.fromkeys(patterns):
            if "*" in pattern:
                pieces = [piece for piece in pattern.split("*") if piece] or [""]
                rarest = min(pieces, key=lambda piece: (len(self._by_piece.get(piece, ())), -len(piece)))
                self._by_piece.setdefault(rarest, []).append(pattern)
            else:
                self._exact.add(pattern)
        self._sizes = set(map(len, self._by_piece))
        self._found: dict[str, set[str]] = {}

    def __bool__(self) -> bool:
        return bool(self._exact or self._by_piece)

    def matching(self, topic: str) -> set[str]:
        if (found := self._found.get(topic)) is None:
            pieces = {topic[at : at + size] for size in self._sizes for at in range(len(topic) - size + 1)}
            found = {each for piece in pieces for each in self._by_piece.get(piece, ()) if _matches(each, topic)}
            found |= self._exact & {topic}
            if len(self._found) >= MAX_TOPICS:
                self._found.clear()
            self._found[topic] = found
        return found


def _matches(pattern: str, topic: str) -> bool:
    first, *middle, last = pattern.split("*")
    at, end = len(first), len(topic) - len(last)
    for piece in middle:
        if (at := topic.find(piece, at, end)) < 0:
            return False
        at += len(piece)
    return at <= end and topic.startswith(first) and topic.endswith(last)
