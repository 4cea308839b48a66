"""The layout of a record, and what its tag covers."""

from ._cipher import BLOCK, WINDOW
from ._errors import S4Error
from ._key import Key

MAGIC = b"\xf5S4"
MAGIC_IN_BASE64 = "9VM0"
HAS_WINDOW, ORDERED, TOPIC, KEY, COMPRESSED, STREAM, ALONE = 1, 2, 4, 8, 16, 32, 64
PREFIX = 5
SESSION_HEAD, ALONE_HEAD = 25, 29  # From the magic to the end of the sequence number, or of r
MAX_VALUE = 128 << 20
TOO_LARGE = "The value has more than 128 MiB. Split it, or store it elsewhere and send a reference."
DAMAGED = "It was cut or changed after it was written. Skip it, and check what copied it."


def item(kind: int, content: bytes) -> bytes:
    """One item of the context."""
    return b"%c%b%b" % (kind, len(content).to_bytes(4, "big"), content)


def bindings(flags: int, topic: str, record_key: bytes | None) -> bytes:
    items = item(2, topic.encode()) if flags & TOPIC else b""
    return items + item(3, b"\0" if record_key is None else b"\1" + record_key) if flags & KEY else items


def context(prefix: bytes, items: bytes) -> bytes:
    return item(1, prefix) + items if prefix else items


def tag(key: Key, untagged: bytes, context: bytes) -> bytes:
    return key.contexts().tag(untagged + context + len(context).to_bytes(4, "big"))


def start(value: bytes) -> int | None:
    """Where the magic is, if the value has it."""
    return 0 if value[:3] == MAGIC else PREFIX if value[:1] == b"\0" and value[5:8] == MAGIC else None


def body_start(record: bytes) -> int:
    """Makes checks 2 to 4 on a record that starts with the magic."""
    if len(record) > 3 and record[3] not in (1, 2, 3):
        raise S4Error(
            "unsupported-version", f"The record has version {record[3]}. Upgrade s4sigma, unless it is damaged."
        )
    if len(record) > 29:
        version, flags = record[3], record[4]
        first = record[21:25] == b"\0\0\0\0"
        if flags & ALONE:
            at, possible = ALONE_HEAD, not flags & (HAS_WINDOW | ORDERED | STREAM)
        elif flags & HAS_WINDOW:
            at, possible = SESSION_HEAD + (WINDOW // 2 if first else WINDOW), True
        else:
            at, possible = SESSION_HEAD + 8, not first and (version == 1 or flags & STREAM != 0)
        size = len(record) - at - 16
        if possible and flags < (COMPRESSED if version == 1 else 0x80) and size > 0 and size % BLOCK == 0:
            if size > MAX_VALUE + (2 * BLOCK if version == 3 else BLOCK):
                raise S4Error("too-large", TOO_LARGE)
            return at
    raise S4Error("malformed", f"No record has this length or these flags. {DAMAGED}")
