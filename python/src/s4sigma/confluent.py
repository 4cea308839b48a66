"""For confluent-kafka, which only this module needs."""

from typing import Any, NoReturn

from confluent_kafka import DeserializingConsumer, Message, SerializingProducer, TopicPartition
from confluent_kafka.error import ConsumeError, KeyDeserializationError, ValueDeserializationError
from confluent_kafka.serialization import MessageField, SerializationContext

from ._context import OwnHeaders, pairs
from ._errors import S4ConfigError
from ._serde import S4Deserializer, S4Serializer
from ._stock import place

__all__ = ["Consumer", "Producer"]

_STORE = "enable.auto.offset.store"


class Producer(SerializingProducer):
    """Gives S4Serializer a copy of each record's headers to seal, so that the caller's own can be sent again."""

    def produce(  # type: ignore[override]
        self,
        topic: str,
        key: Any = None,
        value: Any = None,
        partition: int = -1,
        on_delivery: Any = None,
        timestamp: int = 0,
        headers: Any = None,
    ) -> None:
        if _has_headers(self._value_serializer):
            headers = OwnHeaders(pairs(headers))
        super().produce(topic, key, value, partition, on_delivery, timestamp, headers)

    def produce_batch(self, *arguments: Any, **options: Any) -> NoReturn:
        raise NotImplementedError("produce_batch calls no serializer, and would send plaintext. Use produce.")


class Consumer(DeserializingConsumer):
    """Stays at a record that cannot be deserialized: each poll of its partition fails, until it opens or is skipped."""

    def __init__(self, conf: dict[str, Any]) -> None:
        store = str(conf.get(_STORE, True)).lower()
        if store not in ("true", "t", "1", "false", "f", "0"):
            raise S4ConfigError(f"{_STORE} takes only True or False.")
        self._stores = store in ("true", "t", "1")
        self._target: TopicPartition | None = None
        self._handed_out: set[tuple[str, int]] = set()  # The partitions of which the application has had a record
        # librdkafka would store a record's offset before the record is opened.
        super().__init__({**conf, _STORE: False})

    def poll(self, timeout: float = -1) -> "Message[Any, Any] | None":
        self._move()
        # Past DeserializingConsumer, which opens no headers, and in older releases takes the value before the key.
        message: Message[Any, Any] | None = super(DeserializingConsumer, self).poll(timeout)
        if message is None:
            return None
        if (error := message.error()) is not None:
            raise ConsumeError(error, kafka_message=message)
        try:
            self._open(message)
        except (KeyDeserializationError, ValueDeserializationError):
            self._target = TopicPartition(*place(message))
            self._move()
            raise
        self._handed_out.add(place(message)[:2])
        if self._stores:
            self.store_offsets(message)
        return message

    def _open(self, message: "Message[Any, Any]") -> None:
        """Changes the message only once all of it has opened, so one that fails can be sent on as it was stored."""
        key, value, opens_headers = message.key(), message.value(), _has_headers(self._value_deserializer)
        try:
            headers = OwnHeaders(pairs(message.headers())) if opens_headers else message.headers()
            context = SerializationContext(place(message)[0], MessageField.KEY, headers)
            key = key if self._key_deserializer is None else self._key_deserializer(key, context)
        except Exception as e:
            raise KeyDeserializationError(e, message) from e
        context.field = MessageField.VALUE
        try:
            value = value if self._value_deserializer is None else self._value_deserializer(value, context)
        except Exception as e:
            raise ValueDeserializationError(e, message) from e
        message.set_key(key)
        message.set_value(value)
        if opens_headers and headers:
            message.set_headers(pairs(headers))

    def skip(self, message: "Message[Any, Any]") -> None:
        """Goes on after the record that failed, which is the exception's `kafka_message`."""
        topic, partition, offset = place(message)
        self._target = TopicPartition(topic, partition, offset + 1)
        self._move()

    def _move(self) -> None:
        """If this fails, the next poll tries again rather than read on."""
        if (target := self._target) is not None:
            partition = (target.topic, target.partition)
            if any((each.topic, each.partition) == partition for each in self.assignment()):
                self.seek(target)
                # A group without an offset could otherwise start again at the end.
                if self._stores or partition not in self._handed_out:
                    self.store_offsets(offsets=[target])
            self._target = None


def _has_headers(serde: object) -> bool:
    """Not for a function around ours, which may keep some records from it, such as tombstones."""
    return isinstance(serde, S4Serializer | S4Deserializer) and bool(serde._headers)
