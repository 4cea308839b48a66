"""Compression: a Zstandard frame without its magic."""

import zstandard

from . import _zstd
from ._errors import S4Error
from ._key import Key
from ._record import MAX_VALUE, TOO_LARGE

_MAGIC = b"\x28\xb5\x2f\xfd"
_BAD = "The record is authentic, but its compressed frame is not valid. Check what wrote it."
_UNUSABLE = "zstd is out of memory, or the key's dictionary is not sound. Add memory, or rotate to a new dictionary."


def compress(key: Key, value: bytes) -> bytes:
    try:
        with _zstd.compressors.lend(key.dictionary) as context:
            return context.compress(value)[len(_MAGIC) :]
    except zstandard.ZstdError:
        raise S4Error("misconfigured", _UNUSABLE) from None


def decompress(key: Key, frame: bytes) -> bytes:
    size, context = _content_size(frame), None
    if size > MAX_VALUE:
        raise S4Error("too-large", TOO_LARGE)
    try:
        with _zstd.decompressors.lend(key.dictionary) as context:
            if size:  # This has room for the claimed size only. A stream checks that size no sooner than at its end.
                return context.decompress(_MAGIC + frame, allow_extra_data=False)
            if _is_empty(context, _MAGIC + frame):  # decompress() would take the claim on trust.
                return b""
    except (zstandard.ZstdError, MemoryError) as e:
        if context is None or isinstance(e, MemoryError) or "Allocation error" in str(e):
            raise S4Error("misconfigured", _UNUSABLE) from None  # The record may be good, and must not be skipped.
    raise S4Error("malformed", _BAD)


def _is_empty(context: zstandard.ZstdDecompressor, frame: bytes) -> bool:
    """Feeds zstd less than two blocks at a time, and stops at the first output."""
    stream = context.decompressobj()
    for at in range(0, len(frame), 4):
        if stream.eof or stream.decompress(frame[at : at + 4]):
            return False
    return stream.eof and not stream.unused_data


def _content_size(frame: bytes) -> int:
    """Makes check 10 on the frame's header, which RFC 8878 has in section 3.1.1.1."""
    if frame and not frame[0] & 0x1F:
        has_window = not frame[0] & 0x20
        at, width = 1 + has_window, (0 if has_window else 1, 2, 4, 8)[frame[0] >> 6]
        if width and len(frame) >= at + width and not (has_window and frame[1] > 0x88):  # 88 is 128 MiB.
            return int.from_bytes(frame[at : at + width], "little") + (256 if width == 2 else 0)
    raise S4Error("malformed", _BAD)
