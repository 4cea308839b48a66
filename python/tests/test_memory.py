"""Memory stays bounded. zstd's is outside Python's heap, so each case runs in a process whose peak is measured."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from s4sigma import S4Deserializer, S4Serializer, _key, _record
from s4sigma._keyring import Keyring
from support import FIXTURES, NamedKey, alone, keyring_text, outcome, pad, save

KEY = NamedKey("main")
STATUS = Path("/proc/self/status")


def peak_in_mib():
    return int(STATUS.read_text().split("VmHWM:")[1].split()[0]) >> 10


def growth_in_mib(case, *arguments):
    if not STATUS.exists():
        pytest.skip("Only Linux tells the peak of a new process.")
    command = [sys.executable, __file__, case.__name__, *map(str, arguments)]
    return int(subprocess.run(command, check=True, stdout=subprocess.PIPE, timeout=300).stdout)


def many_dictionaries(folder):
    entries = Keyring((FIXTURES / "version-2.keyring").read_text()).entries.values()
    dictionary = max(entry.key.dictionary for entry in entries)
    keys = (NamedKey(str(n), 2, dictionary + b"%08d" % n * 1000) for n in range(400))
    text, value = keyring_text(*(key.line("write", f"t{n}") for n, key in enumerate(keys))), b"kettle, " * 40
    path = save(Path(folder), text)
    serializer, deserializer = (kind(keyring=path, keyring_reload_ms=10_000) for kind in (S4Serializer, S4Deserializer))

    def each_topic(partition):
        for n in range(400):
            record = serializer(value, f"t{n}", partition=partition)
            assert record[4] & _record.COMPRESSED
            assert deserializer(record, f"t{n}") == value

    with ThreadPoolExecutor(4) as threads:
        for reload in range(3):
            save(path, text + "#" * reload)
            serializer._keys._due = deserializer._keys._due = 0
            list(threads.map(each_topic, [reload] * 4))


def test_many_dictionaries_threads_and_reloads(tmp_path):
    assert growth_in_mib(many_dictionaries, tmp_path) < 300


def frames_that_claim_too_little(keyring):
    deserializer, run = S4Deserializer(keyring=keyring), (128 << 13 | 2).to_bytes(3, "little") + b"a"
    for size in 0, 1 << 10, 1 << 20:
        for header in b"\x80\x38", b"\xa0":  # With a window of 128 KiB, and without one
            for end in b"", b"\1\0\0", b"\1\0":
                frame = header + size.to_bytes(4, "little") + run * 2048 + end
                record = alone(KEY, bytes(16), pad(frame), _record.ALONE | _record.COMPRESSED)
                assert outcome(deserializer, record, "t").outcome == "malformed"


def test_a_frame_gets_no_more_room_than_it_claims(keyring):
    assert growth_in_mib(frames_that_claim_too_little, keyring) < 20


def test_reloads_share_a_key_and_the_oldest_contexts_are_made_again(keyring, monkeypatch):
    monkeypatch.setattr(_key, "_contexts", type(_key._contexts)(maxlen=1))
    first, second = (Keyring(keyring_text(NamedKey("shared").line())).writer("t") for _ in range(2))
    assert first is second
    tag, other = first.contexts().tag(b"v"), NamedKey("other")
    other.contexts()
    assert first._threads.contexts() is None
    assert first.contexts().tag(b"v") == tag


if __name__ == "__main__":
    before = peak_in_mib()
    globals()[sys.argv[1]](*sys.argv[2:])
    print(peak_in_mib() - before)
