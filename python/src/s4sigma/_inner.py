"""The inner record of format 3: XAES-256-GCM (c2sp.org/XAES-256-GCM), under the keyring's key or a person's."""

import functools
import hmac
import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.ciphers.algorithms import AES
from cryptography.hazmat.primitives.cmac import CMAC

from . import _people, _record
from ._errors import S4Error
from ._key import Key
from ._people import PersonalKey, Store

MAX_CIPHERS = 4096
_SALT, _TAG = 8, 16


def overhead(person: PersonalKey | None) -> int:
    """What the inner record adds to a payload in a session."""
    return (9 if person else 1) + _SALT + _TAG


def seal(key: Key, head: bytes, payload: bytes, context: bytes, person: PersonalKey | None = None) -> bytes:
    """`head` is the record from its magic to the end of its sequence number, or of r."""
    label = b"\1" + person.id if person else b"\0"
    salt = b"" if head[4] & _record.ALONE else os.urandom(_SALT)
    cipher, iv = _cipher(key, head, salt, person)
    return label + salt + cipher.encrypt(iv, payload, head + label + context)


def open_(key: Key, head: bytes, inner: bytes, context: bytes, people: Store | None) -> bytes:
    salt_at = 9 if inner[:1] == b"\1" else 1
    at = salt_at if head[4] & _record.ALONE else salt_at + _SALT
    if len(inner) < at + _TAG or inner[0] > 1:
        raise S4Error("malformed", "The record's outer layer is authentic, but holds no inner one. Check its writer.")
    if len(inner) - at - _TAG > _record.MAX_VALUE:
        raise S4Error("too-large", _record.TOO_LARGE)
    person = _people.find(people, inner[1:salt_at]) if inner[0] else None
    cipher, iv = _cipher(key, head, inner[salt_at:at], person)
    try:
        return cipher.decrypt(iv, inner[at:], head + inner[:salt_at] + context)
    except InvalidTag:
        raise S4Error("not-authentic", "The record's inner tag is wrong. Treat it as forged.") from None


def _cipher(key: Key, head: bytes, salt: bytes, person: PersonalKey | None) -> tuple[AESGCM, bytes]:
    """Gives AES-GCM under the key that the nonce's first half makes, and the second half."""
    alone = head[4] & _record.ALONE
    nonce = head[13:] + bytes(8) if alone else head[13:21] + bytes(4) + head[21:] + salt
    if person:  # It is never kept, so that nothing here outlasts an erasure.
        return _derive(hmac.digest(key.personal, person.secret, "sha256"), nonce[:12]), nonce[12:]
    return (_derive if alone else _of_session)(key.inner, nonce[:12]), nonce[12:]


def _derive(key: bytes, n: bytes) -> AESGCM:
    first = CMAC(AES(key))
    second = first.copy()
    first.update(b"\0\1X\0" + n)
    second.update(b"\0\2X\0" + n)
    return AESGCM(first.finalize() + second.finalize())


_of_session = functools.lru_cache(MAX_CIPHERS)(_derive)
