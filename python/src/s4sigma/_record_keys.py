"""Hides and reveals record keys, on the topics that have a secret."""

from collections.abc import Mapping

from . import _secret
from ._errors import S4Error
from ._keys import Keys
from ._names import Names
from ._secret import Secret


class RecordKeys:
    def __init__(self, keys: Keys, aliases: Mapping[str, str]) -> None:
        self._keys, self._names = keys, Names(aliases, exact=False)

    def secret(self, topic: str, opened: bool = True) -> Secret | None:
        """Only a topic that has one needs the KMS's yes. `opened` is for whoever would pass a record key as it is."""
        secrets, awaited = self._keys.secrets(opened)
        if not (secrets.uses or awaited):
            return None
        names = self._names.of(topic)
        if (secret := secrets.of(names)) is None and awaited and any(map(awaited.matching, names)):
            behind = self._keys.catch_up()
            if (secret := self._keys.secrets(opened)[0].of(names)) is None and behind:
                raise S4Error("keys-unavailable", f"Its record-key secret is not at hand yet. {behind} Try again.")
        if secret:
            self._keys.current()
        return secret

    def hide(self, topic: str, record_key: bytes | None) -> tuple[bytes | None, Secret | None]:
        """Gives the record key as it is to be stored, and the topic's secret."""
        secret = self.secret(topic)
        return secret.hide(record_key) if secret and record_key is not None else record_key, secret

    def reveal(self, topic: str, stored: bytes | None) -> tuple[bytes | None, Secret | None]:
        """Gives the record key as it was before it was stored, and the topic's secret."""
        secret = self.secret(topic)
        if stored is None:
            return None, secret
        if (secret_id := _secret.id_in(stored)) is None:
            if secret:
                raise _secret.refuse_form(stored)
            return stored, None
        if not secret or secret.id != secret_id:
            secret = self._newer(topic, secret_id)
        return secret.reveal(stored), secret

    def _newer(self, topic: str, secret_id: bytes) -> Secret:
        behind = self._keys.catch_up()
        self._keys.current()
        if (secret := self.secret(topic)) and secret.id == secret_id:
            return secret
        hidden = f"The record key is hidden under the secret {secret_id.hex()}"
        if behind:
            raise S4Error("keys-unavailable", f"{hidden}, which may be in a newer keyring. {behind} Try again.")
        raise S4Error(
            "unknown-key",
            f"{hidden}, which the keyring does not have for this topic. Add it. For a renamed copy, pass "
            "topic_aliases=.",
        )
