"""The cipher S4σ, in the letters of docs/reference/format.md. A block is an int of 256 bits, first symbol low."""

import struct

from ._key import Key

BLOCK = 32
WINDOW = 4 * BLOCK
_FIRST = (1 << 128) - 1
_ALL_BUT_FIRST = (1 << 256) - 1 ^ _FIRST
_blocks = struct.Struct(f"{BLOCK}s").iter_unpack

State = tuple[int, int, int]  # s, m and c


def _block(first: int, second: int) -> int:
    """Reduces two products of up to 192 bits, both at once, and makes them the symbols of a block."""
    over = first >> 128 ^ second & _ALL_BUT_FIRST
    return over ^ over << 1 ^ over << 2 ^ over << 7 ^ first ^ (second ^ over) << 128


def _masked(key: Key, data: bytes) -> bytes:
    mask = int.from_bytes(key.mask * (len(data) // 16), "little")
    return (int.from_bytes(data, "little") ^ mask).to_bytes(len(data), "little")


def alone(r: bytes) -> State:
    """The first state of a record that stands alone."""
    symbol = int.from_bytes(r, "little")
    return symbol | (symbol ^ 1) << 128, 0, 0


def encrypt(key: Key, state: State, plaintext: bytes) -> tuple[bytes, State]:
    s, m, c = state
    pi, exponents, w, number = key.contexts().pi, key.exponents, key.w, int.from_bytes
    out = bytearray()
    for (block,) in _blocks(pi(_masked(key, plaintext))):
        a, f, q = exponents[c & 15]
        u, s1, m1 = number(block, "little"), s >> 128, m >> 128
        # d is c'. L_j, F_j and W are each the identity and one product, and Q_j is one product.
        d = number(pi(s.to_bytes(32, "little")), "little") ^ s ^ u ^ _block(s1 << a, (u & _FIRST) << f)
        s, m, c = m ^ d ^ _block(m1 << w ^ s1 << q, (d & _FIRST) << f), m1 ^ c, d
        out += d.to_bytes(32, "little")
    return bytes(out), (s, m, c)


def decrypt(key: Key, state: State, ciphertext: bytes) -> bytes:
    s, m, c = state
    contexts, exponents, w, number = key.contexts(), key.exponents, key.w, int.from_bytes
    pi, inner = contexts.pi, bytearray()
    for (block,) in _blocks(ciphertext):
        a, f, q = exponents[c & 15]
        d, s1, m1 = number(block, "little"), s >> 128, m >> 128
        # c' + z is y, with the product added to its first symbol.
        y, product = number(pi(s.to_bytes(32, "little")), "little") ^ s ^ d, s1 << a
        inner += (y ^ _block(product, (y & _FIRST ^ product) << f)).to_bytes(32, "little")
        s, m, c = m ^ d ^ _block(m1 << w ^ s1 << q, (d & _FIRST) << f), m1 ^ c, d
    return _masked(key, contexts.pi_inverse(inner))


def synchronize(key: Key, window: bytes) -> State:
    # The first of the three steps is left out: all that lasts of it is the memory, and in that the first block.
    s, m, c = 0, int.from_bytes(window[:32], "little"), int.from_bytes(window[32:64], "little")
    for block in window[64:96], window[96:]:
        _, f, q = key.exponents[c & 15]
        d, m1 = int.from_bytes(block, "little"), m >> 128
        s, m, c = m ^ d ^ _block(m1 << key.w ^ s >> 128 << q, (d & _FIRST) << f), m1 ^ c, d
    return s, m, c
