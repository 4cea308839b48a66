"""Opens the encrypted fields of a JSON value."""

import contextlib
from collections.abc import Generator

from . import _envelope, _field_encoding, _json, _record, _text
from ._errors import S4Error
from ._field_encoding import MAX_SIZE, Schema
from ._json import Span
from ._paths import MAX_DEPTH, Path, Paths, bound
from ._reader import Reader, RecordKey


class Fields:
    def __init__(self, reader: Reader, paths: Paths, allow_absent: bool, envelope: str, numeric: bool) -> None:
        self._reader, self._paths = reader, paths
        self._allow_absent, self._envelope, self._numeric = allow_absent, envelope, numeric

    def open(self, value: bytes, topic: str, record_key: RecordKey) -> bytes:
        if _record.start(value) is not None:
            raise S4Error("bad-field", "The value is encrypted whole. Leave out fields=.")
        _check_size(len(value))
        cut = _record.PREFIX if value[:1] == b"\0" else 0
        with contextlib.suppress(RecursionError):
            opened = value[:cut] + self._open_all(value[cut:], topic, record_key).encode()
            _check_size(len(opened))
            return opened
        raise S4Error("bad-field", "The JSON is nested too deeply. Have the writer flatten it.")

    def _open_all(self, data: bytes, topic: str, record_key: RecordKey) -> str:
        text, whole, shape = _json.checked(data)
        payload, schema = _envelope.find(text, whole, shape, self._paths, self._envelope)
        edits: list[tuple[Span, str]] = []
        types: dict[Path, Schema] = {}
        size = 0
        for path, span in self._find(text, payload[0], (), 0, schema is not None):
            try:
                if opened := self._open_one(_json.string(text, span), path, topic, record_key):
                    edits.append((span, opened[0]))
                    types[path], size = opened[1], size + len(opened[0])
                    _check_size(size)
            except S4Error as e:
                raise S4Error(e.reason, f"Field '{bound(path)}'. {e.args[1]}") from None
        if schema:
            edits.append((schema, _envelope.retyped(text, schema, self._paths, types)))
        pieces, at = [], 0
        for (start, end), replacement in sorted(edits):
            pieces.append(text[at:start] + replacement)
            at = end
        return "".join(pieces) + text[at:]

    def _open_one(self, sealed: str, path: Path, topic: str, record_key: RecordKey) -> tuple[str, Schema] | None:
        if not sealed.startswith("9VM0"):
            self._reader.found_plaintext()
            return None
        if (record := _text.from_base64(sealed)) is None:
            raise S4Error("malformed", f"It is not Base64. {_record.DAMAGED}")
        plaintext = self._reader.open(record, topic, record_key, _record.item(4, bound(path).encode()))
        _check_size(len(plaintext))
        return _field_encoding.decode(plaintext, self._numeric)

    def _find(
        self, text: str, start: int, path: Path, depth: int, typed: bool
    ) -> Generator[tuple[Path, Span], None, int]:
        """Yields the named fields that are not null, in the order of the text, and returns where the value ends."""
        first = text[start]
        if first == "n":
            return start + len("null")
        # Under a schema, a named array may be encrypted element by element, as the field serde writes Avro.
        if path in self._paths.named and not (typed and first == "["):
            end = _json.scan(text, start)[1]
            yield path, (start, end)
            return end
        if first not in "{[" or depth >= MAX_DEPTH:
            raise S4Error(
                "bad-field", f"A path leads into {bound(path) or 'the value'}, which is no object, or is too deep."
            )
        wanted = self._paths.inside[path] if first == "{" else set()
        unseen, at = set(wanted), _json.skip(text, start + 1)
        while found := _json.child(text, start, at):
            name, at = found
            if first == "[" or name in unseen:
                unseen.discard(name)
                at = yield from self._find(text, at, (*path, name) if wanted else path, depth + 1, typed)
            elif name in wanted:
                raise S4Error("bad-field", f"'{bound((*path, name))}' occurs twice. Have it written once.")
            else:
                at = _json.scan(text, at)[1]
            at = _json.skip(text, at)
        if unseen and not self._allow_absent:
            raise S4Error(
                "bad-field", f"There is no '{bound((*path, min(unseen)))}'. Check fields= and fields_absent=."
            )
        return at + 1


def _check_size(size: int) -> None:
    if size > MAX_SIZE:
        raise S4Error("too-large", "The JSON has more than 64 MiB. Have the writer split it.")
