"""The names that a topic's records may have been written under."""

import re
from collections.abc import Iterator, Mapping

from ._patterns import MAX_TOPICS

_SPRINGS_SUFFIX = re.compile(r"(-dlt|\.DLT|-retry(-[0-9]+){0,2})\Z")


class Names:
    """With `exact`, a mirror or a topic of retries does not stand for the topic that it copies."""

    def __init__(self, aliases: Mapping[str, str], exact: bool) -> None:
        self._aliases, self._exact = aliases, exact
        self._found: dict[str, tuple[str, ...]] = {}

    def of(self, topic: str) -> tuple[str, ...]:
        """The name that last worked comes first."""
        if (names := self._found.get(topic)) is None:
            own = [topic] if self._exact else list(_shortened(topic))
            names = tuple(dict.fromkeys(own + [self._aliases[name] for name in own if name in self._aliases]))
            if len(self._found) >= MAX_TOPICS:
                self._found.clear()
            self._found[topic] = names
        return names

    def worked(self, topic: str, name: str) -> None:
        if (names := self.of(topic))[0] != name:
            self._found[topic] = (name, *(each for each in names if each != name))


def _shortened(name: str) -> Iterator[str]:
    """The name, and what is left without any number of MirrorMaker's prefixes and of Spring's suffixes."""
    while name:
        rest = name
        while rest:
            yield rest
            rest = rest.partition(".")[2]
        suffix = _SPRINGS_SUFFIX.search(name)
        name = name[: suffix.start()] if suffix else ""
