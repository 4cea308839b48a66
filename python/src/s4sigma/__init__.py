"""End-to-end encryption of Kafka's record values, on S4σ: a research cipher without outside review."""

from ._errors import S4ConfigError, S4Error, S4KmsRefusedError
from ._serde import S4Deserializer, S4Serializer

__all__ = ["S4ConfigError", "S4Deserializer", "S4Error", "S4KmsRefusedError", "S4Serializer"]
