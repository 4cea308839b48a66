"""PMAC, the tag of format 2. Here 16 bytes are a big-endian int, and a run of such pieces is one long int."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

_RUN = 128
_HALVES = [(128 * n, (1 << 128 * n) - 1) for n in (64, 32, 16, 8, 4, 2, 1)]


class Pmac:
    def __init__(self, key: bytes) -> None:
        self._e = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update
        self._powers = powers = [int.from_bytes(self._e(bytes(16)), "big")]  # L times each power of x
        for _ in range(31):
            powers.append(powers[-1] << 1 ^ (powers[-1] >> 127) * (1 << 128 | 0x87))
        self._l_over_x = powers[0] >> 1 ^ (powers[0] & 1) * (1 << 127 | 0x43)
        self._offsets = int.from_bytes(b"".join(map(self._offset, range(_RUN))), "big")

    def _offset(self, i: int) -> bytes:
        """Z_i is L times the Gray code of i. That is linear, so Z_(start + i) = Z_start + Z_i within a run."""
        gray, z = i ^ i >> 1, 0
        for k in range(gray.bit_length()):
            z ^= self._powers[k] * (gray >> k & 1)
        return z.to_bytes(16, "big")

    def tag(self, data: bytes) -> bytes:
        number, total = int.from_bytes, 0
        m = (len(data) + 15) // 16 or 1
        for start in range(0, m, _RUN):
            # Pieces count from 1, so the first run is one short. It does not miss Z_0, which is zero.
            end = start + _RUN if start + _RUN < m else m
            run = data[16 * start - 16 if start else 0 : 16 * end - 16]
            offsets = self._offsets >> 128 * (start + _RUN - end)
            if start:
                offsets ^= number(self._offset(start) * (end - start), "big")
            total ^= number(self._e((number(run, "big") ^ offsets).to_bytes(len(run), "big")), "big")
        for bits, low in _HALVES:
            if 128 * m > bits:
                total = total >> bits ^ total & low
        last = data[16 * m - 16 :]
        if len(last) == 16:
            total ^= self._l_over_x
        return self._e((total ^ number((last + b"\x80" + bytes(15))[:16], "big")).to_bytes(16, "big"))
