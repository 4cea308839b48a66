"""A keyring of version 1, 2 or 3. An error gives the line, and quotes none of it."""

from collections.abc import Iterable
from typing import NamedTuple

from . import _text
from ._errors import S4ConfigError, S4Error
from ._key import Key, shared
from ._patterns import RULE, Patterns, is_pattern
from ._secret import Secret, Secrets, Use

MAX_SIZE = 16 << 20
_FORMATS = {"": 1, "s4k2-": 2, "s4k2d-": 2, "s4k3-": 3, "s4k3d-": 3}  # by a secret's prefix


class Entry(NamedTuple):
    key: Key
    role: str
    patterns: dict[str, None]  # A set, in the order of the line


class Keyring:
    def __init__(self, text: str) -> None:
        self.entries: dict[bytes, Entry] = {}
        self.hidden: dict[bytes, list[str]] = {}  # The patterns of each record-key secret, by its id
        self.has_join = False
        self._writers: dict[str, Key] = {}  # by pattern
        lines = list(_text.lines(text))
        if not lines:
            raise S4ConfigError("It is empty. Make a keyring with 's4 keys new FILE'.")
        if lines[0][1][0] != "s4-keyring":
            raise S4ConfigError("It does not start with 's4-keyring'. Make a keyring with 's4 keys new FILE'.")
        _need(lines[0][1][1:] in (["1"], ["2"], ["3"]), lines[0], "This release reads versions 1 to 3. Upgrade s4sigma")
        self._version = int(lines[0][1][1])
        too_long = self._version == 1 and len(text.encode("utf-16-le")) > 2 << 20
        _need(not too_long, lines[0], "Version 1 holds at most 1 MiB. Split the keyring")
        _need(lines[-1][1] == ["end"], lines[-1], "The last line is not 'end'. Copy the whole file again")
        dictionaries = self._dictionaries(lines)
        for line in lines[1:-1]:
            words = line[1]
            if words[0] == "join":
                secret = _text.from_base64(words[-1]) or b""
                _need(len(words) == 2 and len(secret) == 32 and not self.has_join, line, "Write 'join SECRET', once")
                self.has_join = True
            elif words[0] not in ("dictionary", "record-keys"):
                self._add(line, dictionaries)
        for line, _ in dictionaries.values():
            _need(False, line, "It names a key that is not there, or is neither S4K2D- nor S4K3D-. Take that id out")
        self._patterns = Patterns(pattern for entry in self.entries.values() for pattern in entry.patterns)
        self.secrets = self._secrets(lines)

    def _secrets(self, lines: list[_text.Line]) -> Secrets:
        uses: dict[Use, Secret] = {}
        taken: set[str] = set()
        for line in (line for line in lines if line[1][0] == "record-keys"):
            words, patterns = line[1], list(dict.fromkeys(_items(line[1][3:])))
            _need(self._version >= 3, line, "A record-key secret needs 's4-keyring 3' as the first line")
            _need(bool(patterns), line, "Write 'record-keys ID SECRET', and then one topic or more")
            kind, content = _parted(words[2])
            _need(kind == "s4kr-" and len(content) == 32, line, "The secret is damaged. Copy the line again")
            secret = Secret(content)
            _need(secret.id.hex() == words[1].lower(), line, "The id is not that of the secret. Copy the line again")
            _need(secret.id not in self.hidden, line, "The secret is listed twice. Put its topics on one line")
            _need(all(map(is_pattern, patterns)), line, RULE)
            _need(taken.isdisjoint(patterns), line, "An earlier secret has the same pattern. Keep it on one line")
            taken.update(patterns)
            self.hidden[secret.id] = patterns
            uses |= {(secret.id, pattern): secret for pattern in patterns}
        return Secrets(uses)

    def _dictionaries(self, lines: list[_text.Line]) -> dict[str, tuple[_text.Line, bytes]]:
        found = {}
        for line in (line for line in lines if line[1][0] == "dictionary"):
            ids, content = _items(line[1][1:-1]), _text.from_base64(line[1][-1]) or b""
            good = content[:4] == b"\x37\xa4\x30\xec" and any(content[4:8]) and 8 <= len(content) <= 128 << 10
            _need(good and bool(ids), line, "Write 'dictionary ID,ID BASE64', with one of zstd's of up to 128 KiB")
            for name in map(str.lower, ids):
                _need(name not in found, line, "A key is named twice for a dictionary. Name each key once")
                found[name] = line, content
        return found

    def _add(self, line: _text.Line, dictionaries: dict[str, tuple[_text.Line, bytes]]) -> None:
        words = line[1]
        is_key = words[0] == "key" and len(words) >= 4 and words[2].lower() in ("read", "write")
        _need(is_key, line, "Write 'key ID write SECRET' or 'key ID read SECRET', and then any topics")
        name, role, patterns = words[1].lower(), words[2].lower(), _items(words[4:]) if words[4:] else ["*"]
        kind, secret = _parted(words[3])
        _need(kind in _FORMATS and len(secret) == 32, line, "The secret is damaged. Copy the line again")
        version, has_dictionary = _FORMATS[kind], kind.endswith("d-")
        _need(version <= self._version, line, f"A key of format {version} needs 's4-keyring {version}' as line one")
        _need(not has_dictionary or name in dictionaries, line, "The key is listed twice, or lacks its dictionary line")
        key = shared(Key(version, secret, dictionaries.pop(name)[1] if has_dictionary else b""))
        _need(key.id.hex() == name, line, "The id is not that of the secret and its dictionary. Copy them again")
        _need(key.id not in self.entries, line, "The key is listed twice. Keep one of the lines")
        _need(bool(patterns) and all(map(is_pattern, patterns)), line, RULE)
        if role == "write":
            written = dict.fromkeys(["*"] if "*" in patterns else patterns, key)
            free = not any(pattern in self._writers for pattern in written)
            _need(free, line, "An earlier key writes the same topics. Change one to 'read'")
            self._writers |= written
        self.entries[key.id] = Entry(key, role, dict.fromkeys(patterns))

    def writer(self, topic: str) -> Key:
        patterns = [pattern for pattern in self._patterns.matching(topic) if pattern in self._writers]
        writers = {self._writers[pattern] for pattern in patterns if pattern != "*" or len(patterns) == 1}
        if len(writers) != 1:
            fix = "Narrow their patterns" if writers else "Activate one whose patterns cover it"
            raise S4Error("no-writing-key", f"{len(writers) or 'No'} keys write this topic. {fix}.")
        return writers.pop()

    def reader(self, key_id: bytes, topics: Iterable[str]) -> Key | None:
        if entry := self.entries.get(key_id):
            for topic in topics:
                if "*" in entry.patterns or not entry.patterns.keys().isdisjoint(self._patterns.matching(topic)):
                    return entry.key
        return None


def _parted(word: str) -> tuple[str, bytes]:
    """Gives a secret's prefix in lower case, and its bytes."""
    kind, dash, encoded = word.rpartition("-")
    return kind.lower() + dash, _text.from_base64(encoded) or b""


def _items(words: list[str]) -> list[str]:
    return [item for word in words for item in word.split(",") if item]


def _need(good: bool, line: _text.Line, otherwise: str) -> None:
    if not good:
        raise S4ConfigError(f"Line {line[0]}: {otherwise}.")
