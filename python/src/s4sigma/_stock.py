"""Refuses those of confluent-kafka's consumers that lose a record which fails to open.

They tell a deserializer nothing about themselves, so this finds them on the call stack. That also works through a
function of the user's.
"""

import contextlib
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

from ._errors import S4ConfigError, S4Error

_SYNC = "confluent_kafka.deserializing_consumer"
_ASYNC = "confluent_kafka.aio._AsyncDeserializingConsumer"
_SHARE = "confluent_kafka.deserializing_share_consumer"
_FAULTS = {
    _SYNC: "DeserializingConsumer commits a record that fails to open. Use s4sigma.confluent.Consumer in its place.",
    _ASYNC: "AsyncDeserializingConsumer drops the batch of a record that fails to open. Use AIOConsumer, call the "
    "deserializer yourself, and store each offset afterwards.",
    _SHARE: "DeserializingShareConsumer accepts a record that fails to open. Use ShareConsumer with "
    "share.acknowledgement.mode=explicit, and call the deserializer yourself.",
}


def refuse_async() -> None:
    raise S4ConfigError(_FAULTS[_ASYNC])


def check_construction(meets_erased: bool) -> None:
    for module, frame in _frames():
        if module == _SYNC and frame.f_code.co_name == "__init__":
            if _stores_early(consumer := frame.f_locals["self"]):
                raise S4ConfigError(_FAULTS[_SYNC])
            if meets_erased and not hasattr(consumer, "records_erased"):
                raise S4ConfigError(
                    "DeserializingConsumer raises at each erased record. With person_store=, use "
                    "s4sigma.confluent.Consumer in its place."
                )


def check_call() -> None:
    """An exception alone would lose this record, and each later one if the application went on. So it also closes."""
    for module, frame in _frames():
        names = frame.f_locals
        if "ctx" not in names:  # It is not deserializing, but runs a callback such as on_assign.
            continue
        consumer = names["self"]
        if module == _SHARE:
            consumer.close()  # This releases the batch.
        elif module == _ASYNC:
            batch = frame.f_back.f_locals.get("msgs") if frame.f_back else None
            _put_back(consumer._consumer, batch or [names["msg"]])
        elif _stores_early(consumer):
            _put_back(consumer, [names["msg"]])
        else:
            return
        raise S4Error("misconfigured", f"{_FAULTS[module]} This one has been closed, and has given its records back.")


def place(message: Any) -> tuple[str, int, int]:
    return message.topic(), message.partition(), message.offset()


def _frames() -> Iterator[tuple[str, FrameType]]:
    frame = sys._getframe(1).f_back if "confluent_kafka" in sys.modules else None
    while frame:
        if (module := frame.f_globals.get("__name__")) in _FAULTS:
            yield module, frame
        frame = frame.f_back


def _stores_early(consumer: Any) -> bool:
    """Whether enable.auto.offset.store is on, which is when librdkafka refuses to store even nothing."""
    from confluent_kafka import KafkaException

    with contextlib.suppress(KafkaException):
        consumer.store_offsets(offsets=[])
        return False
    return True


def _put_back(consumer: Any, messages: list[Any]) -> None:
    from confluent_kafka import KafkaException, TopicPartition

    places = [place(message) for message in reversed(messages) if message.error() is None]
    first = {(topic, partition): TopicPartition(topic, partition, offset) for topic, partition, offset in places}
    try:
        # A seek leaves the stored offsets, which close would commit. Only giving up the partitions forgets them.
        try:
            consumer.incremental_unassign(consumer.assignment())
        except KafkaException:  # The group's protocol is the eager one.
            consumer.unassign()
        # Giving them up may commit the stored offsets in the background, even after our first commit.
        for _ in range(2):
            consumer.commit(offsets=list(first.values()), asynchronous=False)
    finally:
        consumer.close()
