"""Keyrings and records for tests, with those that the package itself would never write."""

import hashlib
import itertools
import os
import pickle
import re
import signal
import threading
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor, wait
from types import SimpleNamespace

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from java import ROOT, Result
from s4sigma import S4Error, S4KmsRefusedError, _cipher, _inner, _record
from s4sigma._key import Key
from s4sigma._people import Absent, PersonalKey
from s4sigma._secret import Secret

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
        prefix = f"S4K{self.version}{'D' * bool(self.dictionary)}-" if self.version > 1 else ""
        line = f"key {self.id.hex()} {role} {prefix}{b64(self.secret)} {patterns}".strip()
        return line + (f"\ndictionary {self.id.hex()} {b64(self.dictionary)}" if self.dictionary else "")


class NamedSecret(Secret):
    """Likewise, a record-key secret."""

    def __init__(self, name):
        self.secret = name if isinstance(name, bytes) else hashlib.sha256(name.encode()).digest()
        super().__init__(self.secret)

    def line(self, patterns="t"):
        return f"record-keys {self.id.hex()} S4KR-{b64(self.secret)} {patterns}"


class MemoryPeople(dict):
    """A store of personal keys, by id. None stands for one that was erased."""

    down = False

    def __call__(self, key_id):
        if self.down:
            raise S4Error("keys-unavailable", "The store is down.")
        found = self.get(key_id, Absent.UNKNOWN) or Absent.ERASED
        return found if isinstance(found, Absent) else PersonalKey(key_id, found)


def keyring_text(*lines):
    version = 3 if any(re.search("S4K3|record-keys", line) for line in lines) else 2
    return "\n".join([f"s4-keyring {version}", *lines, "end", ""])


def rows(name):
    """The lines of a fixture, without its comments."""
    lines = (FIXTURES / name).read_text("utf-8").splitlines()
    assert len(lines) > 10
    return [line.split(",") for line in lines if line[0] != "#"]


def context(topic="t", field="value", headers=None):
    return SimpleNamespace(topic=topic, field=field, headers=headers)


def everything_in(error):
    return "" if error is None else repr(error.args) + everything_in(error.__cause__) + everything_in(error.__context__)


def damaged(data):
    """Every flip of one bit, and every cut."""
    number = int.from_bytes(data, "big")
    flipped = [(number ^ 1 << bit).to_bytes(len(data), "big") for bit in range(8 * len(data))]
    return flipped + [data[:n] for n in range(len(data))] + [data[n:] for n in range(1, 9)]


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


def whole(serde, item):
    """The outcome for a whole record, in the form that the peer gives it."""
    result = outcome(serde.record, item.topic, item.key, item.value, item.headers)
    return result._replace(**result.value._asdict()) if result.outcome == "ok" else result._replace(headers=[])


def pad(payload, min_blocks=1):
    return (payload + b"\x80").ljust(32 * max(len(payload) // 32 + 1, min_blocks), b"\0")


def layered(payload, min_blocks=1, person=None, spoil=lambda inner: inner):
    """Stands for `pad(payload)` under a key of any format. In format 3, `spoil` may change the inner record."""

    def padded(key, head, context):
        return pad(spoil(_inner.seal(key, head, payload, context, person)) if key.version == 3 else payload, min_blocks)

    return padded


def _plaintext(padded, key, flags, place, prefix, items):
    head = _record.MAGIC + bytes([key.version, flags]) + key.id + place
    return padded(key, head, _record.context(prefix, items)) if callable(padded) else padded


def finish(key, flags, rest, prefix=b"", items=b""):
    untagged = _record.MAGIC + bytes([key.version, flags]) + key.id + rest
    return prefix + untagged + _record.tag(key, untagged, _record.context(prefix, items))


def alone(key, r, padded, flags=_record.ALONE, prefix=b"", items=b""):
    s = int.from_bytes(r + bytes([r[0] ^ 1]) + r[1:], "little")
    padded = _plaintext(padded, key, flags, r, prefix, items)
    return finish(key, flags, r + _cipher.encrypt(key, (s, 0, 0), padded)[0], prefix, items)


class AnySession:
    """Writes with any flags and any padding, and so also in stream mode."""

    def __init__(self, key, session_id, s):
        warm_up, self.state = _cipher.encrypt(key, (int.from_bytes(s, "little"), 0, 0), bytes(64))
        self.key, self.id, self.sequence, self.ciphertext, self.link = key, session_id, 0, warm_up, b""

    def seal(self, padded, flags, prefix=b"", items=b""):
        window = self.ciphertext[-128:].rjust(128 if self.sequence else 64, b"\0")
        place = self.id + self.sequence.to_bytes(4, "big")
        padded = _plaintext(padded, self.key, flags, place, prefix, items)
        body, self.state = _cipher.encrypt(self.key, self.state, padded)
        lead = window if flags & _record.HAS_WINDOW else self.link
        record = finish(self.key, flags, place + lead + body, prefix, items)
        self.sequence, self.ciphertext, self.link = self.sequence + 1, window + body, record[-16:-8]
        return record


def in_child(work, fork=os.fork):
    """Gives what `work` returns in a forked process."""
    read, write = os.pipe()
    if (pid := fork()) == 0:
        try:
            signal.alarm(20)
            os.write(write, pickle.dumps(work()))
        finally:
            os._exit(0)
    os.close(write)
    with open(read, "rb") as pipe:
        result = pipe.read()
    os.waitpid(pid, 0)
    return pickle.loads(result)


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


def lock(text, claims, uris=("memory:main",), random=os.urandom, version=None):
    """Locks a keyring as docs/reference/keyring-format.md says. `claims` are the lines between 'kms' and 'body'."""
    data_key = random(32)
    lines = [
        f"s4-locked-keyring {version or 1 + text.startswith('s4-keyring 3')}",
        *(f"kms {uri.replace(';', ',')}" for uri in uris),
        *claims,
    ]
    lines.append(f"body {b64(AESGCM(data_key).encrypt(bytes(12), text.encode(), None))}")
    digest = hashlib.sha256("".join(line + "\n" for line in lines).encode()).digest()
    lines.append(f"digest {digest.hex()}")
    for uri in uris:
        nonce = random(12)
        lines.append(f"wrapped {b64(nonce + MemoryKms(uri).aead.encrypt(nonce, data_key, digest))}")
    above = "".join(line + "\n" for line in lines)
    return f"{above}tag {b64(AESGCM(data_key).encrypt(bytes(11) + bytes([1]), b'', above.encode()))}\nend\n"
