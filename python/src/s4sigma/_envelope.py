"""The envelope of Connect's JsonConverter: telling it from other JSON, and mending its schema."""

import itertools
import json

from . import _field_encoding, _json, _text
from ._errors import S4Error
from ._field_encoding import Schema
from ._json import Span
from ._paths import MAX_DEPTH, Path, Paths, bound

MAX_SCHEMA = 1 << 20


def find(text: str, whole: Span, shape: object, paths: Paths, mode: str) -> tuple[Span, Span | None]:
    """Gives where the paths start, and the schema if there is one."""
    payload, first = None, paths.inside[()]
    if mode != "never" and isinstance(shape, dict) and "payload" in shape:
        payload, members = shape["payload"], list(itertools.islice(_json.children(text, whole), 3))
        if len(members) == 2 and "schema" in shape and _is_schema(shape["schema"]):
            if mode == "auto" and first & shape.keys():
                raise S4Error("bad-field", "In Connect's envelope, paths start in the payload. See fields_envelope=.")
            spans = dict(members)
            if spans["schema"][1] - spans["schema"][0] > MAX_SCHEMA:
                raise S4Error("too-large", "The envelope's schema has more than 1 MiB. Have it written without one.")
            _json.require_utf8(text, spans["schema"])
            return spans["payload"], shape["schema"] and spans["schema"]
    if mode == "always" or _has_any(payload, first):
        raise S4Error("bad-field", "The value is not just a schema and a payload. Check fields_envelope=.")
    return whole, None


def _is_schema(shape: object) -> bool:
    return shape is None or (isinstance(shape, dict) and shape.get("type") in _field_encoding.NAMES)


def _has_any(shape: object, names: set[str]) -> bool:
    if isinstance(shape, list):
        return any(_has_any(element, names) for element in shape)
    return isinstance(shape, dict) and bool(names & shape.keys())


def may_be_left_out(shape: object, paths: Paths, path: Path = ()) -> dict[Path, bool]:
    """For each field that the schema has on the paths: whether a payload without it means null, and no default."""
    while isinstance(shape, dict) and shape.get("type") == "array":
        shape = shape.get("items")
    found = {}
    fields = shape.get("fields") if isinstance(shape, dict) and path in paths.inside else None
    for field in fields if isinstance(fields, list) else ():
        if isinstance(field, dict) and isinstance(name := field.get("field"), str) and name in paths.inside[path]:
            inner = (*path, name)
            found[inner] = field.get("optional") is True and field.get("default") is None
            found |= may_be_left_out(field, paths, inner)
    return found


def retyped(text: str, span: Span, paths: Paths, types: dict[Path, Schema], path: Path = (), depth: int = 0) -> str:
    """Gives each named field its own type back. Nobody authenticated a default on the way to one, so those go."""
    spans = _json.members(text, span)
    members = {name: text[start:end] for name, (start, end) in spans.items() if name != "default"}
    if path in paths.named:
        kind = types.get(path)
        if not kind and (parameter := _json.string(text, _json.members(text, spans.get("parameters")).get("s4.type"))):
            kind = _field_encoding.decode_parameter(_text.from_base64(parameter) or b"")
        if kind:
            return json.dumps(kind | {"field": path[-1]}, separators=(",", ":"))
    elif depth >= MAX_DEPTH:
        raise S4Error("bad-field", "The envelope's schema is nested too deeply. Have the writer flatten it.")
    elif (name := _json.string(text, spans.get("type"))) == "array" and "items" in spans:
        members["items"] = retyped(text, spans["items"], paths, types, path, depth + 1)
    elif name == "struct" and "fields" in spans:
        fields = []
        for _, at in _json.children(text, spans["fields"]):
            name = _json.string(text, _json.members(text, at).get("field"))
            on_the_way = name in paths.inside[path]
            fields.append(
                retyped(text, at, paths, types, (*path, name), depth + 1) if on_the_way else text[at[0] : at[1]]
            )
        members["fields"] = f"[{','.join(fields)}]"
    else:
        raise S4Error(
            "bad-field", f"A path leads into {bound(path) or 'the value'}, whose schema is not that of a struct."
        )
    return "{" + ",".join(f"{json.dumps(name)}:{value}" for name, value in members.items()) + "}"
