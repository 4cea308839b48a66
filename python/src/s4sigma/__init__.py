"""End-to-end encryption of Kafka's records: their values, and on request their record keys and headers."""

from ._errors import S4ConfigError, S4Error, S4KmsRefusedError
from ._key_serde import S4KeyDeserializer, S4KeySerializer
from ._serde import S4Deserializer, S4Record, S4Serializer

__all__ = [
    "S4ConfigError",
    "S4Deserializer",
    "S4Error",
    "S4KeyDeserializer",
    "S4KeySerializer",
    "S4KmsRefusedError",
    "S4Record",
    "S4Serializer",
]
