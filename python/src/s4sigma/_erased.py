"""Whether an erased field may become null. Its own type is lost with it, so the envelope's schema decides."""

from typing import Any

from . import _field_encoding, _text
from ._paths import Path

_UNION = "io.confluent.connect.avro.Union"


def null_level(schema: object, path: Path, depth: int) -> int | None:
    """For an erased value that is `depth` arrays deep in its field: how deep the null goes, or None if nowhere."""
    parent, field = {}, _member(schema)
    for name in path:
        while field.get("type") == "array":
            field = _member(field.get("items"))
        parent, fields = field, field.get("fields")
        members = map(_member, fields if isinstance(fields, list) else ())
        if not (field := next((each for each in members if each.get("field") == name), {})):
            return depth  # It has no schema.
    # One member of a union must be set, unless the union is optional too.
    level = 0 if _is_optional(field) and (parent.get("optional") is True or parent.get("name") != _UNION) else None
    for inner in range(1, depth + 1):
        field = _member(field.get("items"))
        if field.get("optional") is True and field.get("default") is None:
            level = inner
    return level


def _is_optional(field: dict[str, Any]) -> bool:
    """Both as it is stored, and as it was before."""
    own = _member(field.get("parameters")).get("s4.type")
    before = _field_encoding.decode_parameter(_text.from_base64(own) or b"") if own and isinstance(own, str) else field
    return field.get("optional") is True and before.get("optional") is True


def _member(shape: object) -> dict[str, Any]:
    return shape if isinstance(shape, dict) else {}
