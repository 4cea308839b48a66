"""A key, and all that is derived from it."""

import hashlib
import hmac
import threading
import weakref
from collections import deque

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from ._pmac import Pmac

MAX_CONTEXTS = 4096


def derive(secret: bytes, info: bytes, size: int) -> bytes:
    return HKDF(hashes.SHA256(), size, None, info).derive(secret)


class Key:
    def __init__(self, version: int, secret: bytes, dictionary: bytes = b"") -> None:
        info = b"s4sigma/%d" % version + (hashlib.sha256(dictionary).digest() if dictionary else b"")
        self.derived = derived = derive(secret, info, 185 if version == 3 else 121)
        self.version, self.dictionary, self.id, self.mask = version, dictionary, derived[:8], derived[72:88]
        # For each j, the powers of x in L_j, F_j and Q_j.
        self.exponents = [(1 + derived[88 + j] % 32, 1 + derived[104 + j] % 32, j + 1) for j in range(16)]
        self.w = 1 + derived[120] % 32
        self.inner, self.personal = derived[121:153], derived[153:]  # G and S, which only format 3 has
        self._threads = threading.local()

    def contexts(self) -> "Contexts":
        held: weakref.ref[Contexts] | None = getattr(self._threads, "contexts", None)
        if (contexts := held() if held else None) is None:
            _contexts.append(contexts := Contexts(self))
            self._threads.contexts = weakref.ref(contexts)
        return contexts


class Contexts:
    """What one thread has of a key: OpenSSL's contexts may not be shared."""

    def __init__(self, key: Key) -> None:
        aes, mac_key = Cipher(algorithms.AES(key.derived[8:40]), modes.ECB()), key.derived[40:72]
        self.pi, self.pi_inverse = aes.encryptor().update, aes.decryptor().update
        self.tag = Pmac(mac_key).tag if key.version > 1 else lambda data: hmac.digest(mac_key, data, "sha256")[:16]


_contexts = deque[Contexts](maxlen=MAX_CONTEXTS)  # Only this keeps them, so the oldest go and are made again.
_keys = weakref.WeakValueDictionary[bytes, Key]()


def shared(key: Key) -> Key:
    """Gives one object for a key, however many keyrings and reloads have it. Idle sessions hold on to theirs."""
    return _keys.setdefault(key.derived, key)
