"""Opens the encrypted fields of a JSON value, which may be in Connect's envelope."""

import json
import re
from collections.abc import Iterator

from . import _field_encoding, _json, _record, _text
from ._errors import S4ConfigError, S4Error
from ._field_encoding import MAX_SIZE, Schema
from ._json import Edit, Span
from ._reader import Reader, RecordKey

MAX_DEPTH = 64
Path = tuple[str, ...]

# A name in backticks or a plain one, and then a dot, a comma or the end.
_NAME = re.compile(r"(?:`(.*?)(?:(?<!\\)`(?=\.)|`(?!\.))|([^`.,\s](?:[^.,]*[^.,\s])?))(\.|\s*,\s*|\s*\Z)", re.DOTALL)


class Fields:
    def __init__(self, reader: Reader, fields: list[str], absent: bool, envelope: str, numeric: bool) -> None:
        self._reader, self._allow_absent, self._envelope, self._numeric = reader, absent, envelope, numeric
        paths = [path for text in fields for path in _paths(text)]
        self._named = {path: _bound(path) for path in paths}
        self._inside: dict[Path, dict[str, Path]] = {}  # For each object on the way, the names to follow.
        for path in paths:
            for i, name in enumerate(path):
                self._inside.setdefault(path[:i], {})[name] = path[: i + 1]
        if not paths or self._named.keys() & self._inside.keys():
            raise S4ConfigError("fields needs at least one path, and none may lie inside another.")

    def open(self, value: bytes, topic: str, record_key: RecordKey) -> bytes:
        if _record.start(value) is not None:
            raise S4Error("bad-field", "The value is encrypted whole. Leave out fields=.")
        cut = _record.PREFIX if value[:1] == b"\0" else 0
        text, whole = _json.checked(_within_limit(value)[cut:])
        payload, schema = self._unwrap(text, whole)
        edits: list[Edit] = []
        types: dict[Path, Schema] = {}
        for path, span in self._find(text, payload, (), 0):
            try:
                if not (sealed := _json.string(text, span)).startswith("9VM0"):
                    self._reader.found_plaintext()
                    continue
                if (record := _text.from_base64(sealed)) is None:
                    raise S4Error("malformed", f"It is not Base64. {_record.DAMAGED}")
                plaintext = self._reader.open(record, topic, record_key, _record.item(4, self._named[path].encode()))
                opened, types[path] = _field_encoding.decode(plaintext, self._numeric)
                edits.append((span, opened))
            except S4Error as e:
                raise S4Error(e.reason, f"Field '{self._named[path]}'. {e.args[1]}") from None
        if schema:
            edits += self._retype(text, schema, (), types, 0)
        return _within_limit(value[:cut] + _json.edited(text, edits).encode())

    def _unwrap(self, text: str, whole: Span) -> tuple[Span, Span | None]:
        """Gives where the paths start, and the envelope's schema if there is one."""
        if self._envelope == "never":
            return whole, None
        names, first = sorted(name for name, _ in _json.children(text, whole)), self._inside[()]
        payload, schema = map(_json.members(text, whole).get, ("payload", "schema"))
        if payload and schema and len(names) == 2:
            kind = _json.string(text, _json.members(text, schema).get("type"))
            if kind in _field_encoding.NAMES or text[schema[0]] == "n":
                if self._envelope == "auto" and ("payload" in first or "schema" in first):
                    raise S4Error(
                        "bad-field", "In Connect's envelope, paths start in the payload. See fields_envelope=."
                    )
                return payload, schema if kind else None
        if self._envelope == "always" or (payload and first.keys() & _names(text, payload, 0)):
            raise S4Error("bad-field", "The value is not just a schema and a payload. Check fields_envelope=.")
        return whole, None

    def _find(self, text: str, span: Span, path: Path, depth: int) -> Iterator[tuple[Path, Span]]:
        """Gives the named fields that are not null, in the order of the text."""
        first = text[span[0]]
        if first == "n":
            return
        if path in self._named:
            yield path, span
        elif first not in "{[" or depth >= MAX_DEPTH:
            raise S4Error("bad-field", f"A path leads into '{_bound(path)}', which is no object, or is too deep.")
        elif first == "[":
            for _, at in _json.children(text, span):
                yield from self._find(text, at, path, depth + 1)
        else:
            wanted, seen = self._inside[path], set()
            for name, at in _json.children(text, span):
                if name in wanted:
                    if name in seen:
                        raise S4Error("bad-field", f"'{_bound(wanted[name])}' occurs twice. Have it written once.")
                    seen.add(name)
                    yield from self._find(text, at, wanted[name], depth + 1)
            if len(seen) < len(wanted) and not self._allow_absent:
                absent = next(_bound(inner) for name, inner in wanted.items() if name not in seen)
                raise S4Error("bad-field", f"There is no field '{absent}'. Check fields= and fields_absent=.")

    def _retype(self, text: str, span: Span, path: Path, types: dict[Path, Schema], depth: int) -> list[Edit]:
        """Gives each named field its own type back. The parameter is not authenticated, so it comes second."""
        schema = _json.members(text, span)
        if path in self._named:
            parameter = _json.string(text, _json.members(text, schema.get("parameters")).get("s4.type"))
            if path not in types and not parameter:
                return []
            if not (kind := types.get(path, None if path in types else _parameter(parameter))):
                raise S4Error("bad-field", f"Field '{self._named[path]}' has no type, which its envelope needs.")
            return [(span, json.dumps(kind | {"field": path[-1]}, separators=(",", ":")))]
        if depth >= MAX_DEPTH or not schema.keys() & {"items", "fields"}:
            raise S4Error("bad-field", f"A path leads into '{_bound(path)}', whose schema is not that of a struct.")
        if "items" in schema:
            return self._retype(text, schema["items"], path, types, depth + 1)
        fields = {
            _json.string(text, _json.members(text, at).get("field")): at
            for _, at in _json.children(text, schema["fields"])
        }
        steps = [(fields[name], inner) for name, inner in self._inside[path].items() if name in fields]
        return [edit for at, inner in steps for edit in self._retype(text, at, inner, types, depth + 1)]


def _parameter(encoded: str) -> Schema:
    return _field_encoding.decode_parameter(_text.from_base64(encoded) or b"")


def _names(text: str, span: Span, depth: int) -> set[str]:
    """The names in an object, or in the objects of an array."""
    if text[span[0]] == "[" and depth < MAX_DEPTH:
        return {name for _, at in _json.children(text, span) for name in _names(text, at, depth + 1)}
    return set(_json.members(text, span))


def _within_limit(value: bytes) -> bytes:
    if len(value) > MAX_SIZE:
        raise S4Error("too-large", "The JSON has more than 64 MiB. Have the writer split it.")
    return value


def _paths(text: str) -> list[Path]:
    paths, names, at, text = [], [], 0, text.strip()
    while found := _NAME.match(text, at):
        names.append(found[2] or found[1].replace("\\`.", "`."))
        if found[3] != ".":
            paths.append(tuple(names))
            names = []
        at = found.end()
    if at < len(text) or names or not paths:
        raise S4ConfigError(f"fields has a stray dot, space or backtick at character {at + 1} of {text!r}.")
    return paths


def _bound(path: Path) -> str:
    """The path as the tag covers it."""
    return ".".join("`" + n.replace("`.", "\\`.") + "`" if "." in n or n[:1] in "`" else n for n in path)
