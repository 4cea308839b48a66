"""Opens the encrypted fields of a JSON value."""

import base64
import contextlib
import re
from collections.abc import Generator, Iterator
from typing import cast

from . import _envelope, _erased, _field_encoding, _json, _record, _text, _unnamed
from ._errors import S4Error
from ._field_encoding import MAX_SIZE, Schema
from ._json import Span
from ._paths import MAX_DEPTH, Path, Paths, bound
from ._patterns import Patterns
from ._reader import Reader, RecordKey

# A record up to the end of its key id, as bytes or in Base64.
_RECORD = re.compile(rb"(?s)(?=(%b.{10})|(%b[A-Za-z0-9+/]{16}))" % (_record.MAGIC, _record.MAGIC_IN_BASE64.encode()))


class Fields:
    def __init__(
        self, reader: Reader, paths: Paths, plain: Patterns, allow_absent: bool, envelope: str, numeric: bool
    ) -> None:
        self._reader, self._paths, self._plain = reader, paths, plain
        self._allow_absent, self._envelope, self._numeric = allow_absent, envelope, numeric

    def open(self, value: bytes, topic: str, record_key: RecordKey) -> tuple[bytes, bool]:
        """Also says whether an erased field has become null."""
        if _record.start(value) is not None:
            raise S4Error("bad-field", "The value is encrypted whole. Leave out fields=.")
        cut = _record.PREFIX if value[:1] == b"\0" else 0
        if self._plain.matching(topic) and self._has_nothing_to_open(value, cut):
            return value, False
        _check_size(len(value))
        with contextlib.suppress(RecursionError):
            text, erased = self._open_all(value[cut:], topic, record_key)
            opened = value[:cut] + _json.encode(text)
            _check_size(len(opened))
            return opened, erased
        raise S4Error("bad-field", "The JSON is nested too deeply. Have the writer flatten it.")

    def _has_nothing_to_open(self, value: bytes, cut: int) -> bool:
        """A plain topic may hold any bytes. In what is not JSON, such as Avro, a key's id tells a sealed field."""
        # A sealed field that is null shows only in its schema, and needs its type back as well.
        if not any(trace in value for trace in (_record.MAGIC, _record.MAGIC_IN_BASE64.encode(), b"s4.type")):
            return True
        with contextlib.suppress(S4Error, RecursionError):
            _json.checked(value[cut:])
            return False
        starts = (found[1] or base64.b64decode(found[2]) for found in _RECORD.finditer(value))
        return not any(map(self._reader.has_key_of, starts))

    def _open_all(self, data: bytes, topic: str, record_key: RecordKey) -> tuple[str, bool]:
        text, whole, shape = _json.checked(data)
        payload, schema = _envelope.find(text, whole, shape, self._paths, self._envelope)
        edits: list[tuple[Span, str]] = []
        types: dict[Path, Schema] = {}
        nulls: set[int] = set()  # Where what is erased starts
        named, size, required = [], 0, not (self._allow_absent or self._plain.matching(topic))
        declared = cast(Schema, shape)["schema"] if schema else None
        omissible = _envelope.may_be_left_out(declared, self._paths) if schema else None
        for path, span, arrays in self._find(text, payload[0], (), 0, omissible, required):
            named.append(span)
            try:
                _json.require_utf8(text, span)
                if opened := self._open_one(_json.string(text, span), path, topic, record_key):
                    edits.append((span, opened[0]))
                    types[path], size = opened[1], size + len(opened[0])
                    _check_size(size)
            except S4Error as e:
                if e.reason != "erased" or (level := _erased.null_level(declared, path, len(arrays))) is None:
                    raise S4Error(e.reason, f"Field '{bound(path)}'. {e.args[1]}") from None
                nulls.add((*arrays, span[0])[level])
        edits += [((start, _json.scan(text, start)[1]), "null") for start in nulls]
        if schema:
            retyped = _envelope.retyped(text, schema, self._paths, types)
            if required and (lacking := self._paths.named.difference(omissible or ())):
                if text[payload[0]] != "n":
                    raise S4Error("bad-field", f"The schema has no '{bound(min(lacking))}'. Check fields=.")
                retyped = "null"  # It is a tombstone, which needs no schema.
            edits.append((schema, retyped))
        if unnamed := self._first_authentic(_unnamed.candidates(text, payload, named, self._paths), topic, record_key):
            raise S4Error(
                "misconfigured",
                f"Field '{bound(unnamed)}' is encrypted, and would be handed out as text. Add it to fields=, or to "
                "fields_sealed= to leave it so.",
            )
        pieces, at = [], 0
        for (start, end), replacement in sorted(edits):
            if start >= at:  # Else it is in an array that has become null.
                pieces.append(text[at:start] + replacement)
                at = end
        return "".join(pieces) + text[at:], bool(nulls)

    def _open_one(self, sealed: str, path: Path, topic: str, record_key: RecordKey) -> tuple[str, Schema] | None:
        if not sealed.startswith(_record.MAGIC_IN_BASE64):
            self._reader.found_plaintext(topic)
            return None
        if (record := _text.from_base64(sealed)) is None:
            raise S4Error("malformed", f"It is not Base64. {_record.DAMAGED}")
        plaintext = self._reader.open_field(record, topic, record_key, self._items(path))
        _check_size(len(plaintext))
        return _field_encoding.decode(plaintext, self._numeric)

    def _first_authentic(self, texts: Iterator[tuple[Path, str]], topic: str, record_key: RecordKey) -> Path | None:
        with contextlib.suppress(S4Error):  # Without a keyring, all of them are only text.
            for path, text in texts:
                if (record := _text.from_base64(text)) and self._reader.is_field(
                    record, topic, record_key, self._items(path)
                ):
                    return path
        return None

    def _items(self, path: Path) -> Iterator[bytes]:
        for each in self._paths.sealed_under(path):
            # No writer binds a lone surrogate, so such a name only needs bytes that match nothing.
            yield _record.item(4, bound(each).encode(errors="surrogatepass"))

    def _find(
        self,
        text: str,
        start: int,
        path: Path,
        depth: int,
        omissible: dict[Path, bool] | None,
        required: bool,
        arrays: tuple[int, ...] = (),
    ) -> Generator[tuple[Path, Span, tuple[int, ...]], None, int]:
        """Yields the named fields that are not null, in the order of the text, and returns where the value ends.

        `omissible` is None without a schema. `required` is whether a named field must be there. `arrays` are the starts
        of those around an element, from the named field inwards.
        """
        first = text[start]
        if first == "n":
            return start + len("null")
        # Under a schema, a named array may be encrypted element by element, as the field serde writes Avro.
        if path in self._paths.named and (omissible is None or first != "["):
            end = _json.scan(text, start)[1]
            yield path, (start, end), arrays
            return end
        if first not in "{[" or depth >= MAX_DEPTH:
            raise S4Error(
                "bad-field", f"A path leads into {bound(path) or 'the value'}, which is no object, or is too deep."
            )
        wanted = self._paths.inside[path] if first == "{" else set()
        arrays = (*arrays, start) if path in self._paths.named else ()
        unseen, at = set(wanted), _json.skip(text, start + 1)
        while found := _json.child(text, start, at):
            name, at = found
            if first == "[" or name in unseen:
                unseen.discard(name)
                inner = (*path, name) if wanted else path
                at = yield from self._find(text, at, inner, depth + 1, omissible, required, arrays)
            elif name in wanted:
                raise S4Error("bad-field", f"'{bound((*path, name))}' occurs twice. Have it written once.")
            else:
                at = _json.scan(text, at)[1]
            at = _json.skip(text, at)
        for missing in ((*path, name) for name in sorted(unseen)):
            if omissible and missing in omissible:
                if not omissible[missing]:
                    raise S4Error(
                        "bad-field", f"The payload lacks '{bound(missing)}', which its schema needs. Check its writer."
                    )
            elif required:
                raise S4Error("bad-field", f"There is no '{bound(missing)}'. Check fields= and fields_absent=.")
        return at + 1


def _check_size(size: int) -> None:
    if size > MAX_SIZE:
        raise S4Error("too-large", "The JSON has more than 64 MiB. Have the writer split it.")
