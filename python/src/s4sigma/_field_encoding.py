"""Turns the plaintext of a field into JSON, and its type into a schema, as Connect's JsonConverter writes them."""

import base64
import contextlib
import decimal
import math
import struct
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ._errors import S4Error
from ._json import quote

T = TypeVar("T")
Schema = dict[str, Any]

_FLOAT, _DOUBLE, _BOOLEAN, _STRING, _BYTES, _ARRAY, _MAP, _STRUCT, _DECIMAL, _TIMESTAMP, _DATE, _TIME = range(5, 17)
_OPTIONAL, _NAME, _VERSION, _DOC, _PARAMETERS, _DEFAULT = 1, 2, 4, 8, 16, 32
NAMES = "int8 int16 int32 int64 float double boolean string bytes array map struct bytes int64 int32 int32".split()
_LOGICAL = {_DECIMAL: "Decimal", _TIMESTAMP: "Timestamp", _DATE: "Date", _TIME: "Time"}
_DAY = 86_400_000
_TOO_MANY_DIGITS = 10**4300  # Python spells and reads no more, as that takes quadratic time.
_MAX_LEADING_ZEROS = 20
MAX_SIZE = 64 << 20


class _Type(NamedTuple):
    code: int
    bits: int
    parts: "list[tuple[str, _Type]]"  # The elements; the keys and the values; or the fields, with their names.
    schema: Schema
    unset: str  # What the flag 00 stands for.


def decode(plaintext: bytes, numeric: bool) -> tuple[str, Schema]:
    """Gives the value as JSON, and its schema without defaults. That is empty for a schemaless value."""
    return _versioned(_Source(plaintext, numeric), _Source.field)


def decode_parameter(parameter: bytes) -> Schema:
    """Gives the schema that the parameter s4.type holds."""
    return _versioned(_Source(parameter, False), lambda source: source.type(0, _DEFAULT).schema)


def _versioned(source: "_Source", read: "Callable[[_Source], T]") -> T:
    with contextlib.suppress(ValueError, ArithmeticError):  # Their exceptions may hold plaintext.
        _need(source.take(1) == b"\1")
        result = read(source)
        _need(source.at_end())
        return result
    raise S4Error("bad-field", "It is of a later encoding, breaks this one, or is past a limit. Check what wrote it.")


def _need(good: bool) -> None:
    if not good:
        raise ValueError


class _Source:
    def __init__(self, data: bytes, numeric: bool) -> None:
        self._data, self._at, self._numeric, self._room = data, 0, numeric, MAX_SIZE

    def at_end(self) -> bool:
        return self._at == len(self._data)

    def take(self, size: int) -> bytes:
        self._at += size
        _need(self._at <= len(self._data))
        return self._data[self._at - size : self._at]

    def count(self) -> int:
        number, shift = 0, 0
        while (byte := self.take(1)[0]) > 127 and shift < 63:
            number, shift = number | (byte & 127) << shift, shift + 7
        _need(byte << shift < 1 << 64)
        return number | byte << shift

    def integer(self, bits: int) -> int:
        number = self.count()
        _need(number < 1 << bits)
        return number >> 1 ^ -(number & 1)

    def flag(self) -> bool:
        return bool(b"\0\1".index(self.take(1)))

    def text(self) -> str:
        return self.take(self.count()).decode()

    def field(self) -> tuple[str, Schema]:
        if not (size := self.count()):
            return self.schemaless(0), {}
        kind = self.wrapped_type(size, 0)
        return self.nullable(kind, _OPTIONAL | _DEFAULT, 0), kind.schema

    def wrapped_type(self, size: int, depth: int) -> _Type:
        end = self._at + size
        _need(size <= 256 << 10)
        kind = self.type(depth, 0)
        _need(self._at == end)
        return kind

    def type(self, depth: int, forbidden: int) -> _Type:
        code, bits = self.take(2)
        _need(depth < 64 or code not in (_ARRAY, _MAP, _STRUCT))
        _need(0 < code <= _TIME and bits < 64 and not bits & (forbidden | _NAME * (code in _LOGICAL)))
        schema: Schema = {"type": NAMES[code - 1], "optional": bool(bits & _OPTIONAL)}
        if bits & _NAME or code in _LOGICAL:
            schema["name"] = self.text() if bits & _NAME else f"org.apache.kafka.connect.data.{_LOGICAL[code]}"
        if bits & _VERSION:
            schema["version"] = self.integer(32)
        if bits & _DOC:
            schema["doc"] = self.text()
        if bits & _PARAMETERS:
            pairs = [(self.text(), self.text() if self.flag() else None) for _ in range(self.count())]
            schema["parameters"] = _unique(pairs)
        if code == _STRUCT:
            parts = [(self.text(), self.type(depth + 1, forbidden)) for _ in range(self.count())]
            schema["fields"] = [part.schema | {"field": name} for name, part in _unique(parts).items()]
        else:
            names = {_ARRAY: ["items"], _MAP: ["keys", "values"]}.get(code, [])
            parts = [(name, self.type(depth + 1, forbidden)) for name in names]
            schema |= {name: part.schema for name, part in parts}
        kind = _Type(code, bits, parts, schema, "null")
        default = self.typed(kind, depth) if bits & _DEFAULT else "null"
        return kind if bits & _OPTIONAL else kind._replace(unset=default)

    def repeated(self, text: str) -> str:
        """Counts a name or a default. It is stored once, but may stand in each element of an array."""
        self._room -= len(text)
        if self._room < 0:
            raise S4Error("too-large", "As JSON it has more than 64 MiB. Have the writer split it.")
        return text

    def nullable(self, kind: _Type, flagged: int, depth: int) -> str:
        return self.repeated(kind.unset) if kind.bits & flagged and not self.flag() else self.typed(kind, depth)

    def typed(self, kind: _Type, depth: int) -> str:
        def part(index: int, flagged: int = _OPTIONAL) -> str:
            return self.nullable(kind.parts[index][1], flagged, depth + 1)

        if kind.code == _ARRAY:
            return f"[{','.join(part(0) for _ in range(self.count()))}]"
        if kind.code == _MAP:
            return _map([(part(0), part(1)) for _ in range(self.count())], kind.parts[0][1].code == _STRING)
        if kind.code == _STRUCT:
            _need(bool(kind.parts) or not self.flag())
            names = [self.repeated(quote(name)) for name, _ in kind.parts]
            return _map([(name, part(i, _OPTIONAL | _DEFAULT)) for i, name in enumerate(names)], True)
        if kind.code in (_DATE, _TIME):
            ms = self.integer(64)
            _need(ms % _DAY == 0 if kind.code == _DATE else 0 <= ms <= _DAY)
            return str(ms // _DAY if kind.code == _DATE else ms)
        if kind.code == _DECIMAL and not self._numeric:
            scale, unscaled = self.decimal()
            _need(scale == int(kind.schema.get("parameters", {}).get("scale") or ""))  # The bytes alone do not say it.
            return _base64(unscaled.to_bytes(max(unscaled, ~unscaled).bit_length() // 8 + 1, "big", signed=True))
        return self.scalar(kind.code)

    def schemaless(self, depth: int) -> str:
        code = self.take(1)[0]
        _need(depth < 64 or code not in (_ARRAY, _MAP, _STRUCT))
        if code == _ARRAY:
            return f"[{','.join(self.schemaless(depth + 1) for _ in range(self.count()))}]"
        if code == _MAP:
            keys_and_values = [
                (self._data[self._at : self._at + 1], self.schemaless(depth + 1), self.schemaless(depth + 1))
                for _ in range(self.count())
            ]
            return _map([each[1:] for each in keys_and_values], all(each[0] == b"\x08" for each in keys_and_values))
        if code == _STRUCT:
            kind = self.wrapped_type(self.count(), depth)
            _need(kind.code == _STRUCT)
            return self.typed(kind, depth)
        return self.scalar(code) if code else "null"

    def scalar(self, code: int) -> str:
        if code in (_FLOAT, _DOUBLE):
            return _float(self.take(4 if code == _FLOAT else 8))
        if code == _BOOLEAN:
            return "true" if self.flag() else "false"
        if code == _STRING:
            return quote(self.text())
        if code == _BYTES:
            return _base64(self.take(self.count()))
        if code == _DECIMAL:
            scale, unscaled = self.decimal()
            _need(abs(unscaled) < _TOO_MANY_DIGITS)
            number = decimal.Decimal(f"{unscaled}E{-scale}")
            return f"{number:f}" if scale >= 0 and number.adjusted() >= -1 - _MAX_LEADING_ZEROS else str(number)
        _need(code <= _TIME)
        return str(self.integer(4 << code if code < _FLOAT else 64))

    def decimal(self) -> tuple[int, int]:
        scale, unscaled = self.integer(32), self.take(self.count())
        _need(bool(unscaled))
        return scale, int.from_bytes(unscaled, "big", signed=True)


def _unique(pairs: list[tuple[str, T]]) -> dict[str, T]:
    _need(len(found := dict(pairs)) == len(pairs))
    return found


def _map(pairs: list[tuple[str, str]], as_object: bool) -> str:
    entries = _unique(pairs).items()
    if as_object:
        return "{" + ",".join(f"{quote(key) if key == 'null' else key}:{value}" for key, value in entries) + "}"
    return "[" + ",".join(f"[{key},{value}]" for key, value in entries) + "]"


def _float(data: bytes) -> str:
    number: float = struct.unpack(">f" if len(data) == 4 else ">d", data)[0]
    if not math.isfinite(number):
        return '"NaN"' if math.isnan(number) else '"Infinity"' if number > 0 else '"-Infinity"'
    for digits in range(1, 10) if len(data) == 4 else ():  # The fewest that give this float32 back.
        with contextlib.suppress(OverflowError):
            if struct.pack(">f", short := float(f"{number:.{digits}g}")) == data:
                return _spelt(short)
    return _spelt(number)


def _spelt(number: float) -> str:
    """As Java spells it, since a reader of decimals takes the places from that."""
    if number == 0 or 1e-3 <= abs(number) < 1e7:
        return repr(number)
    digits = repr(abs(number)).partition("e")[0].replace(".", "").strip("0")
    shortest = decimal.Decimal(repr(number) if len(digits) > 1 else f"{number:.1e}")  # Java has two digits or more.
    return f"{shortest:.{max(len(digits) - 1, 1)}E}".replace("+", "")


def _base64(data: bytes) -> str:
    return quote(base64.b64encode(data).decode())
