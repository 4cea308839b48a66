"""Times the package beside AES-256-GCM from `cryptography`, and prints a table. Run it on an idle machine."""

import os
import platform
import statistics
import tempfile
import time
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from s4sigma import S4Deserializer, S4Serializer
from s4sigma._key import Key

# The name, the bytes, and the calls in a round.
SIZES = [("100 B", 100, 500), ("1 KiB", 1 << 10, 100), ("1 MiB", 1 << 20, 1), ("10 MiB", 10 << 20, 1)]
ROUNDS = 21

Call = Callable[[], object]


def keyring(folder: str, version: int) -> Path:
    secret, path = os.urandom(32), Path(folder, f"{version}.keyring")
    text = (f"S4K{version}-" if version > 1 else "") + b64encode(secret).decode()
    path.touch(0o600)
    path.write_text(f"s4-keyring {version}; key {Key(version, secret).id.hex()} write {text}; end")
    return path


def s4(path: Path, value: bytes) -> tuple[Call, Call]:
    seal, open_ = S4Serializer(keyring=path), S4Deserializer(keyring=path)
    record = [seal(value, "bench") for _ in range(3)][-1]
    if open_(record, "bench") != value:
        raise SystemExit("The value came back different.")
    return lambda: seal(value, "bench"), lambda: open_(record, "bench")


def gcm(value: bytes) -> tuple[Call, Call]:
    aead = AESGCM(os.urandom(32))

    def seal() -> bytes:
        nonce = os.urandom(12)
        return nonce + aead.encrypt(nonce, value, None)

    record = seal()
    return seal, lambda: aead.decrypt(record[:12], record[12:], None)


def microseconds(call: Call, times: int) -> float:
    start = time.perf_counter()
    for _ in range(times):
        call()
    return (time.perf_counter() - start) / times * 1e6


def spread(figures: list[float]) -> str:
    digits = 1 if min(figures) < 10 else 0
    return f"{statistics.median(figures):,.{digits}f} ({min(figures):,.{digits}f}-{max(figures):,.{digits}f})"


def main() -> None:
    cases: list[tuple[str, int, int, tuple[Call, ...]]] = []
    with tempfile.TemporaryDirectory() as folder:
        keyrings = [keyring(folder, version) for version in (3, 2, 1)]
        for name, size, times in SIZES:
            value = os.urandom(size)
            seals, opens = zip(gcm(value), *(s4(path, value) for path in keyrings), strict=True)
            cases += (f"seal {name}", size, times, seals), (f"open {name}", size, times, opens)
        # Each round has every case, so that a slow spell of the machine falls on all of them alike.
        rounds = [
            [[microseconds(call, times) for call in calls] for _, _, times, calls in cases] for _ in range(ROUNDS)
        ]
    print(f"{platform.python_implementation()} {platform.python_version()}: the median round (lowest-highest)\n")
    print("| µs per record | AES-GCM | Format 3 | Format 2 | Format 1 | Format 3 / AES-GCM | Format 3, MB/s |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for (name, size, _, _), taken in zip(cases, zip(*rounds, strict=True), strict=True):
        columns = " | ".join(spread(list(column)) for column in zip(*taken, strict=True))
        ratio = statistics.median(three / aes for aes, three, *_ in taken)
        print(f"| {name} | {columns} | {ratio:,.0f} | {size / statistics.median(each[1] for each in taken):.1f} |")


if __name__ == "__main__":
    main()
