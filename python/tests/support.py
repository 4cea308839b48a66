"""Keyrings and records for tests, with those that the package itself would never write."""

import hashlib
import itertools
import os
import threading
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor, wait

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from java import ROOT, Result
from s4sigma import S4Error, S4KmsRefusedError, _cipher, _record
from s4sigma._key import Key

FIXTURES = ROOT / "serde/src/test/resources/fixtures"
FIELD_FIXTURES = ROOT / "connect-smt/src/test/resources/fixtures/fields-1"
_names = itertools.count()


def b64(data):
    return b64encode(data).decode()


class NamedKey(Key):
    """A key that a name fixes, and that knows its lines in a keyring."""

    def __init__(self, name, version=2, dictionary=b""):
        self.secret = name if isinstance(name, bytes) else hashlib.sha256(name.encode()).digest()
        super().__init__(version, self.secret, dictionary)

    def line(self, role="write", patterns=""):
        prefix = "S4K2D-" if self.dictionary else "S4K2-" if self.version == 2 else ""
        line = f"key {self.id.hex()} {role} {prefix}{b64(self.secret)} {patterns}".strip()
        return line + (f"\ndictionary {self.id.hex()} {b64(self.dictionary)}" if self.dictionary else "")


def keyring_text(*lines):
    return "\n".join(["s4-keyring 2", *lines, "end", ""])


def save(path, content):
    """Replaces the file in one step. Given a folder, it makes a new file there."""
    path = path / f"{next(_names)}.keyring" if path.is_dir() else path
    draft = path.with_suffix(".new")
    draft.touch(0o600)
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    return draft.replace(path)


def outcome(call, *arguments, **options):
    try:
        return Result("ok", call(*arguments, **options))
    except S4Error as e:
        return Result(e.reason, None, str(e))


def pad(payload, min_blocks=1):
    return (payload + b"\x80").ljust(32 * max(len(payload) // 32 + 1, min_blocks), b"\0")


def finish(key, flags, rest, prefix=b"", items=b""):
    untagged = _record.MAGIC + bytes([key.version, flags]) + key.id + rest
    return prefix + untagged + _record.tag(key, untagged, _record.context(prefix, items))


def alone(key, r, padded, flags=_record.ALONE, prefix=b"", items=b""):
    s = int.from_bytes(r + bytes([r[0] ^ 1]) + r[1:], "little")
    return finish(key, flags, r + _cipher.encrypt(key, (s, 0, 0), padded)[0], prefix, items)


class AnySession:
    """Writes with any flags and any padding, and so also in stream mode."""

    def __init__(self, key, session_id, s):
        warm_up, self.state = _cipher.encrypt(key, (int.from_bytes(s, "little"), 0, 0), bytes(64))
        self.key, self.id, self.sequence, self.ciphertext, self.link = key, session_id, 0, warm_up, b""

    def seal(self, padded, flags, prefix=b"", items=b""):
        window = self.ciphertext[-128:].rjust(128 if self.sequence else 64, b"\0")
        body, self.state = _cipher.encrypt(self.key, self.state, padded)
        lead = window if flags & _record.HAS_WINDOW else self.link
        record = finish(self.key, flags, self.id + self.sequence.to_bytes(4, "big") + lead + body, prefix, items)
        self.sequence, self.ciphertext, self.link = self.sequence + 1, window + body, record[-16:-8]
        return record


class Gate:
    """A step that holds up the thread which takes it, and then does `work`."""

    def __init__(self, work):
        self.work, self.reached, self.opened = work, threading.Event(), threading.Event()

    def __call__(self, *arguments):
        self.reached.set()
        self.opened.wait(60)
        return self.work(*arguments)

    def crowd(self, call):
        """Gives the results of eight calls, of which seven start while the first is held up here."""
        with ThreadPoolExecutor(8) as threads:
            calls = [threads.submit(call)]
            assert self.reached.wait(60)
            calls += [threads.submit(call) for _ in range(7)]
            wait(calls, 0.2)  # Those that wrongly go ahead get their chance.
            self.opened.set()
            return {each.result() for each in calls}


class MemoryKms:
    """The KMS of the Java tests and their fixtures: AES-GCM under the SHA-256 of the URI."""

    def __init__(self, uri="memory:main"):
        self.aead, self.calls, self.before = AESGCM(hashlib.sha256(uri.encode()).digest()), 0, lambda: None

    def __call__(self, wrapped, associated_data):
        self.calls += 1
        self.before()
        try:
            return self.aead.decrypt(wrapped[:12], wrapped[12:], associated_data)
        except (InvalidTag, ValueError):
            raise S4KmsRefusedError("the ciphertext is invalid") from None


def lock(text, claims, uris=("memory:main",), random=os.urandom):
    """Locks a keyring as docs/reference/keyring-format.md says. `claims` are the lines between 'kms' and 'body'."""
    data_key = random(32)
    lines = ["s4-locked-keyring 1", *(f"kms {uri.replace(';', ',')}" for uri in uris), *claims]
    lines.append(f"body {b64(AESGCM(data_key).encrypt(bytes(12), text.encode(), None))}")
    digest = hashlib.sha256("".join(line + "\n" for line in lines).encode()).digest()
    lines.append(f"digest {digest.hex()}")
    for uri in uris:
        nonce = random(12)
        lines.append(f"wrapped {b64(nonce + MemoryKms(uri).aead.encrypt(nonce, data_key, digest))}")
    above = "".join(line + "\n" for line in lines)
    return f"{above}tag {b64(AESGCM(data_key).encrypt(bytes(11) + bytes([1]), b'', above.encode()))}\nend\n"
