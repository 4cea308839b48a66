"""Compression: a Zstandard frame without its magic."""

import zstandard

from ._errors import S4Error
from ._key import Key
from ._record import MAX_VALUE, TOO_LARGE

_MAGIC = b"\x28\xb5\x2f\xfd"
_BAD = "The record is authentic, but its compressed frame is not valid. Check what wrote it."
_UNUSABLE = "zstd is out of memory, or the key's dictionary is not sound. Add memory, or rotate to a new dictionary."


def compress(key: Key, value: bytes) -> bytes:
    try:
        return key.contexts().compressor.compress(value)[len(_MAGIC) :]
    except zstandard.ZstdError:
        raise S4Error("misconfigured", _UNUSABLE) from None


def decompress(key: Key, frame: bytes) -> bytes:
    size, decoder = _content_size(frame), None
    if size > MAX_VALUE:
        raise S4Error("too-large", TOO_LARGE)
    try:
        # Unlike decompress(), this also checks a frame that claims to be empty. zstd stops at the claimed size.
        decoder = key.contexts().decompressor.decompressobj(write_size=size + 1)
        value = decoder.decompress(_MAGIC + frame)
        if decoder.eof and not decoder.unused_data and len(value) == size:
            return value
    except zstandard.ZstdError as e:
        if decoder is None or "Allocation error" in str(e):  # The record may be good, and must not be skipped.
            raise S4Error("misconfigured", _UNUSABLE) from None
    raise S4Error("malformed", _BAD)


def _content_size(frame: bytes) -> int:
    """Makes check 10 on the frame's header, which RFC 8878 has in section 3.1.1.1."""
    if frame and not frame[0] & 0x1F:
        has_window = not frame[0] & 0x20
        at, width = 1 + has_window, (0 if has_window else 1, 2, 4, 8)[frame[0] >> 6]
        if width and len(frame) >= at + width and not (has_window and frame[1] > 0x88):  # 88 is 128 MiB.
            return int.from_bytes(frame[at : at + width], "little") + (256 if width == 2 else 0)
    raise S4Error("malformed", _BAD)
