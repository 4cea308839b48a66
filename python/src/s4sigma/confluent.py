"""For confluent-kafka, which only this module needs."""

from typing import Any

from confluent_kafka import DeserializingConsumer, Message, TopicPartition
from confluent_kafka.error import KeyDeserializationError, ValueDeserializationError

from ._errors import S4ConfigError
from ._stock import place

__all__ = ["Consumer"]

_STORE = "enable.auto.offset.store"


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
        try:
            message = super().poll(timeout)
        except (KeyDeserializationError, ValueDeserializationError) as e:
            if e.kafka_message is not None:
                self._target = TopicPartition(*place(e.kafka_message))
                self._move()
            raise
        if message is not None:
            self._handed_out.add(place(message)[:2])
            if self._stores:
                self.store_offsets(message)
        return message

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
