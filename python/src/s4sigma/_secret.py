"""Record-key secrets: the layout of a hidden record key, and the topics that each secret is for."""

from collections.abc import Iterable

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV

from ._errors import S4Error
from ._key import derive
from ._patterns import Patterns
from ._record import DAMAGED, MAGIC

_MAGIC = MAGIC + b"K"


def id_in(stored: bytes) -> bytes | None:
    """Gives the secret's id, if the record key has the form of a hidden one."""
    return stored[4:12] if stored[:4] == _MAGIC and len(stored) >= 44 and len(stored) % 16 == 12 else None


def refuse_form(stored: bytes) -> S4Error:
    if stored[:4] == _MAGIC:
        return S4Error("malformed", f"No hidden record key has this length. {DAMAGED}")
    return S4Error("not-encrypted", "The record key is not hidden. Find its producer, and give it the current keyring.")


class Secret:
    def __init__(self, secret: bytes) -> None:
        derived = derive(secret, b"s4sigma/3 record keys", 72)
        self.id, self._head, self._cipher = derived[:8], _MAGIC + derived[:8], AESSIV(derived[8:])

    def hide(self, record_key: bytes) -> bytes:
        return self._head + self._cipher.encrypt(record_key + b"\x80" + bytes(~len(record_key) % 16), [self._head])

    def reveal(self, stored: bytes) -> bytes:
        """Takes a record key for which `id_in` gives this secret's id."""
        try:
            padded = self._cipher.decrypt(stored[12:], [self._head])
        except InvalidTag:
            raise S4Error("not-authentic", "The hidden record key was changed. Treat the record as forged.") from None
        last = padded[-16:].rstrip(b"\0")
        if last[-1:] != b"\x80":
            raise S4Error("malformed", "The record key is authentic, but its padding is wrong. Check what wrote it.")
        return padded[:-16] + last[:-1]


Use = tuple[bytes, str]  # A secret's id, and one of its patterns


class Secrets:
    """Those of one keyring, or of all its versions. An instance never changes."""

    def __init__(self, uses: dict[Use, Secret]) -> None:
        self.uses = uses
        self._by_pattern: dict[str, list[Secret]] = {}
        for (_, pattern), secret in uses.items():
            self._by_pattern.setdefault(pattern, []).append(secret)
        self._patterns = Patterns(self._by_pattern)

    def of(self, names: Iterable[str]) -> Secret | None:
        patterns = [pattern for name in names for pattern in self._patterns.matching(name)]
        found = {secret.id: secret for pattern in patterns for secret in self._by_pattern[pattern]}
        if len(found) > 1:
            raise S4Error(
                "misconfigured",
                f"The record-key secrets {' and '.join(sorted(each.hex() for each in found))} match it. Narrow their "
                "patterns, or put back the one that was replaced. Then restart this process, which remembers both.",
            )
        return next(iter(found.values()), None)
