"""A keyring that is locked under KMS keys."""

import base64
import contextlib
import hashlib
import re
from collections.abc import Callable, Mapping

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from . import _text
from ._errors import S4ConfigError, S4Error, S4KmsRefusedError, describe
from ._keyring import Keyring
from ._patterns import Patterns

Kms = Mapping[str, Callable[[bytes, bytes], bytes]]

# The digest and the tag pin each line, so this need only find them.
_LAYOUT = re.compile(
    r"s4-locked-keyring (?P<version>[12])\n(?P<kms>(?:kms \S{1,1000}\n){1,8})"
    r"(?P<claims>(?:join\n)?(?:key .+\n)*(?P<hidden>(?:record-keys .+\n)*))body (?P<body>\S+)\n"
    r"digest (?P<digest>[0-9a-f]{64})\n(?P<wrapped>(?:wrapped \S{1,10924}\n){1,8})tag (?P<tag>\S{24})\nend\n"
)
_CHANGED = "It was changed after it was locked. Restore the file, and edit it only with 's4 keys'."


class RefusalError(S4Error):
    """Every KMS key said no."""


class Locked:
    def __init__(self, text: str) -> None:
        lines = list(_text.lines(text))
        if lines[0][1][1:] not in (["1"], ["2"]):
            raise S4ConfigError("This release reads only versions 1 and 2 of a locked keyring. Upgrade s4sigma.")
        text = "".join(" ".join(words) + "\n" for _, words in lines)
        found = _LAYOUT.fullmatch(text) if text.isascii() else None
        if not found:
            raise S4ConfigError(_CHANGED)
        self._digest = hashlib.sha256(text[: found.start("digest") - len("digest ")].encode()).digest()
        self._tagged = text[: found.end("wrapped")].encode()
        self._claims, self._body, self._tag = found["claims"], _strict(found["body"]), _strict(found["tag"])
        uris, wrapped = found["kms"].replace(",", ";").split()[1::2], found["wrapped"].split()[1::2]
        self._wrapped = dict(zip(uris, map(_strict, wrapped), strict=False))
        if self._digest.hex() != found["digest"] or not len(uris) == len(wrapped) == len(self._wrapped):
            raise S4ConfigError(_CHANGED)
        if found["version"] == "1" and (found["hidden"] or re.search(r"(?m)^key \S+ \S+ 3 ", self._claims)):
            raise S4ConfigError(_CHANGED)
        # The topics that it says have a record-key secret. Until it is opened, that is reason only to refuse them.
        self.hidden = Patterns(each for line in found["hidden"].splitlines() for each in line.split()[2:])

    def unwrap(self, kms: Kms, show: bool) -> AESGCM:
        """Asks the user's KMS keys in order, up to the first yes. The file's own word never causes a call."""
        uris = [uri for uri in kms if uri in self._wrapped]
        if not uris:
            raise S4ConfigError("It is locked. Pass kms= with one of its URIs, which 's4 keys list FILE' shows.")
        answers, refusals = [], 0
        for uri in uris:
            try:
                data_key = kms[uri](self._wrapped[uri], self._digest)
            except S4KmsRefusedError as e:
                answers.append(f"{uri} refused: {e}.")
                refusals += 1
            except Exception as e:
                answers.append(f"{uri} failed with {describe(e, show)}")
            else:
                if isinstance(data_key, bytes) and len(data_key) == 32:
                    with contextlib.suppress(InvalidTag):
                        AESGCM(data_key).decrypt(bytes(11) + b"\1", self._tag, self._tagged)
                        return AESGCM(data_key)
                    raise S4ConfigError(_CHANGED)
                answers.append(f"The function for {uri} must return the data key's 32 bytes.")
        failure = RefusalError if refusals == len(uris) else S4Error
        raise failure("keys-unavailable", f"The KMS has not opened the keyring. {' '.join(answers)}")

    def open(self, data_key: AESGCM) -> Keyring:
        with contextlib.suppress(InvalidTag):
            keyring = Keyring(_text.decode(data_key.decrypt(bytes(12), self._body, None)))
            claims = "join\n" if keyring.has_join else ""
            for key, role, patterns in keyring.entries.values():
                topics = "" if "*" in patterns else " " + " ".join(patterns)
                claims += f"key {key.id.hex()} {role} {key.version} {len(key.dictionary)}{topics}\n"
            for secret_id, listed in keyring.hidden.items():
                claims += f"record-keys {secret_id.hex()} {' '.join(listed)}\n"
            if claims == self._claims:
                return keyring
        raise S4ConfigError(_CHANGED)


def _strict(text: str) -> bytes:
    data = _text.from_base64(text)
    if data is None or base64.b64encode(data).decode() != text:
        raise S4ConfigError(_CHANGED)
    return data
