"""The exceptions. No message holds a key or plaintext."""

import traceback


class S4Error(Exception):
    """A record could not be sealed or opened. `reason` is one of those in docs/reference/errors.md."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(reason, message)
        self.reason = reason

    @property
    def retriable(self) -> bool:
        """Whether the same call may work later, once the KMS or the store answers, or the keyring file is whole."""
        return self.reason == "keys-unavailable"

    def __str__(self) -> str:
        return f"{self.reason}: {self.args[1]}"


class S4ConfigError(ValueError):
    """An option is wrong, or the keyring or the store of personal keys is missing or broken."""


class S4KmsRefusedError(Exception):
    """For a function in `kms=` to raise at a clear no. Anything else that it raises is an outage."""


def describe(error: Exception, show: bool) -> str:
    """Names an exception of the user's code, whose message may quote plaintext or a token."""
    frame, line = list(traceback.walk_tb(error.__traceback__))[-1]
    message = f": {error}" if show else '. To see its message, pass wrapped_errors="show".'
    return f"{type(error).__name__} at {frame.f_code.co_filename}:{line}{message}"
