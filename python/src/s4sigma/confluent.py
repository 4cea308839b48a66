"""For confluent-kafka, which only this module needs."""

import time
from typing import Any, NoReturn

from confluent_kafka import DeserializingConsumer, Message, SerializingProducer, TopicPartition
from confluent_kafka.error import ConsumeError, KeyDeserializationError, ValueDeserializationError
from confluent_kafka.serialization import MessageField, SerializationContext

from ._context import OwnHeaders, pairs
from ._errors import S4ConfigError, S4Error
from ._serde import S4Deserializer, S4Serializer
from ._stock import place

__all__ = ["Consumer", "Producer"]

_STORE = "enable.auto.offset.store"
_Partition = tuple[str, int]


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
    """Stays at a record that cannot be deserialized: each poll of its partition fails, until it opens or is skipped.

    It passes over the records of an erased person, and counts them in `records_erased`.
    """

    def __init__(self, conf: dict[str, Any]) -> None:
        store = str(conf.get(_STORE, True)).lower()
        if store not in ("true", "t", "1", "false", "f", "0"):
            raise S4ConfigError(f"{_STORE} takes only True or False.")
        self._stores = store in ("true", "t", "1")
        self._target: TopicPartition | None = None
        self.records_erased = 0
        # For each partition: the offset after the last record that the application had, and what it has stored since.
        self._handed_out: dict[_Partition, int] = {}
        self._stored: dict[_Partition, int] = {}
        # From where to where it has had nothing but erased records.
        self._erased: dict[_Partition, tuple[int, int]] = {}
        # librdkafka would store a record's offset before the record is opened.
        super().__init__({**conf, _STORE: False})

    def poll(self, timeout: float = -1) -> "Message[Any, Any] | None":
        self._move()
        deadline = time.monotonic() + timeout
        # Past DeserializingConsumer, which opens no headers, and in older releases takes the value before the key.
        while (message := super(DeserializingConsumer, self).poll(timeout)) is not None:
            if self._take(message):
                return message
            if timeout >= 0 and (timeout := deadline - time.monotonic()) <= 0:
                break
        return None

    def _take(self, message: "Message[Any, Any]") -> bool:
        """Whether the application is to have it."""
        if (error := message.error()) is not None:
            raise ConsumeError(error, kafka_message=message)
        topic, partition, offset = place(message)
        try:
            self._open(message)
        except (KeyDeserializationError, ValueDeserializationError) as e:
            if isinstance(e.exception, S4Error) and e.exception.reason == "erased":
                self._pass_over(message)
                return False
            self._target = TopicPartition(topic, partition, offset)
            self._move()
            raise
        self._handed_out[topic, partition] = offset + 1
        self._stored.pop((topic, partition), None)  # After a seek back, it may be this very record's.
        self._erased.pop((topic, partition), None)
        if self._stores:
            super().store_offsets(message)
        return True

    def _pass_over(self, message: "Message[Any, Any]") -> None:
        """An application that stores offsets may still be at work on an earlier record. Then this one's must wait."""
        self.records_erased += 1
        topic, partition, offset = place(message)
        if (handed_out := self._handed_out.get((topic, partition))) is not None:
            self._erased[topic, partition] = handed_out, offset + 1
        if self._stores or handed_out is None or handed_out == self._stored.get((topic, partition)):
            super().store_offsets(message)

    def store_offsets(self, message: Any = None, offsets: Any = None) -> None:
        """Also stores the offsets of the erased records that follow."""
        given = {"message": message, "offsets": offsets}
        super().store_offsets(**{name: value for name, value in given.items() if value is not None})
        if message is not None:
            offsets = [TopicPartition(message.topic(), message.partition(), message.offset() + 1)]
        for each in offsets:
            self._stored[each.topic, each.partition] = each.offset
            start, end = self._erased.get((each.topic, each.partition), (0, 0))
            if each.offset == start < end:
                super().store_offsets(offsets=[TopicPartition(each.topic, each.partition, end)])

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
        self._handed_out[topic, partition] = offset + 1

    def _move(self) -> None:
        """If this fails, the next poll tries again rather than read on."""
        if (target := self._target) is not None:
            partition = (target.topic, target.partition)
            if any((each.topic, each.partition) == partition for each in self.assignment()):
                self.seek(target)
                # A group without an offset could otherwise start again at the end.
                if self._stores or partition not in self._handed_out:
                    super().store_offsets(offsets=[target])
            self._target = None


def _has_headers(serde: object) -> bool:
    """Not for a function around ours, which may keep some records from it, such as tombstones."""
    return isinstance(serde, S4Serializer | S4Deserializer) and bool(serde._headers)
