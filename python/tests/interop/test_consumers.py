"""No consumer of confluent-kafka may lose a record that fails to open."""

import asyncio
import itertools

import pytest
from confluent_kafka import (
    DeserializingConsumer,
    DeserializingShareConsumer,
    KafkaException,
    Producer,
    ShareConsumer,
    TopicPartition,
)
from confluent_kafka.admin import AdminClient, AlterConfigOpType, ConfigEntry, ConfigResource, ResourceType
from confluent_kafka.aio import AIOConsumer, AsyncDeserializingConsumer
from confluent_kafka.error import KeyDeserializationError, ValueDeserializationError

from clients import committed, create, run, snippet, take, until
from s4sigma import S4ConfigError, S4Deserializer, S4Error, S4KeyDeserializer, S4Serializer, confluent
from support import NamedKey, keyring_text, save

_names = itertools.count()
MAIN, LATE = NamedKey("main"), NamedKey("late")
PROTOCOLS = [{}, {"partition.assignment.strategy": "cooperative-sticky"}, {"group.protocol": "consumer"}]


@pytest.fixture
def topic(broker, keyring, tmp_path):
    """Four records, of which the third is under a key that `keyring` lacks."""
    topic, producer = create(broker, f"consumers-{next(_names)}"), Producer({"bootstrap.servers": broker})
    late = save(tmp_path, keyring_text(LATE.line()))
    for n, path in enumerate([keyring, keyring, late, keyring]):
        producer.produce(topic, S4Serializer(keyring=path)(b"%d" % n, topic), key=b"%d" % n)
    assert producer.flush(60) == 0
    return topic


@pytest.fixture
def settings(broker, topic):
    return {"bootstrap.servers": broker, "group.id": topic, "auto.offset.reset": "earliest"}


@pytest.fixture
def unseal(keyring):
    return S4Deserializer(keyring=keyring, keyring_reload_ms=10)


@pytest.mark.parametrize("protocol", PROTOCOLS, ids=["eager", "cooperative", "consumer"])
def test_ours_stays_at_a_record_through_polls_and_a_restart(settings, topic, keyring, unseal, protocol):
    ours = settings | protocol | {"value.deserializer": unseal}
    with confluent.Consumer(ours) as consumer:
        consumer.subscribe([topic])
        assert take(consumer, 2) == [b"0", b"1"]
        for _ in range(3):
            with pytest.raises(ValueDeserializationError, match="unknown-key"):
                take(consumer, 1)
    assert committed(settings) == 2
    save(keyring, keyring_text(MAIN.line(), LATE.line("read")))
    with confluent.Consumer(ours) as consumer:
        consumer.subscribe([topic])
        assert take(consumer, 2) == [b"2", b"3"]
    assert committed(settings) == 4


def test_ours_stores_no_offset_while_a_record_is_being_opened(settings, topic, unseal):
    def commit_first(value, context):
        if seen:
            seen.append(consumer.commit(asynchronous=False)[0].offset)
        return unseal(value, context)

    seen = []
    with confluent.Consumer(settings | {"value.deserializer": commit_first, "enable.auto.commit": False}) as consumer:
        consumer.assign([TopicPartition(topic, 0, 1)])
        seen += take(consumer, 1)
        with pytest.raises(ValueDeserializationError, match="unknown-key"):
            take(consumer, 1)
    assert seen == [b"1", 2]


def test_ours_stores_nothing_past_a_record_that_the_application_still_has(settings, topic, unseal):
    with confluent.Consumer(settings | {"value.deserializer": unseal, "enable.auto.offset.store": False}) as consumer:
        consumer.assign([TopicPartition(topic, 0, 1)])
        assert take(consumer, 1) == [b"1"]
        with pytest.raises(ValueDeserializationError):
            take(consumer, 1)
    assert committed(settings) < 0


@pytest.mark.parametrize(("store", "expected"), [(True, [2, 4]), ("false", [2, 3])])
def test_ours_stores_the_place_of_a_failure_and_skips_on_request(settings, topic, unseal, store, expected):
    ours, seen = settings | {"value.deserializer": unseal, "enable.auto.offset.store": store}, []
    for skip in False, True:
        with confluent.Consumer(ours) as consumer:
            consumer.assign([TopicPartition(topic, 0, 2)])
            with pytest.raises(ValueDeserializationError) as raised:
                take(consumer, 1)
            if skip:
                consumer.skip(raised.value.kafka_message)
                assert take(consumer, 1) == [b"3"]
        seen.append(committed(settings))
    assert seen == expected


def test_ours_stays_at_a_record_key_that_fails_even_if_a_seek_fails(settings, topic, unseal):
    class Flaky(confluent.Consumer):
        failures = 1

        def seek(self, partition):
            self.failures -= 1
            if self.failures >= 0:
                raise KafkaException("not now")
            super().seek(partition)

    with Flaky(settings | {"key.deserializer": lambda key, _: 1 / int(key), "value.deserializer": unseal}) as consumer:
        consumer.assign([TopicPartition(topic, 0, 0)])
        with pytest.raises(KafkaException, match="not now"):
            take(consumer, 1)
        with pytest.raises(KeyDeserializationError):
            take(consumer, 1)


@pytest.mark.parametrize(("part", "kind"), [("value", S4Deserializer), ("key", S4KeyDeserializer)])
def test_the_stock_consumers_are_refused_when_they_are_made(settings, keyring, part, kind):
    ours = settings | {f"{part}.deserializer": kind(keyring=keyring)}

    async def make():
        await AsyncDeserializingConsumer(ours)

    with pytest.raises(S4ConfigError, match=r"Use s4sigma\.confluent\.Consumer"):
        DeserializingConsumer(ours)
    with pytest.raises(S4ConfigError, match="Use AIOConsumer"):
        asyncio.run(make())


def test_the_stock_consumer_runs_if_the_application_stores_the_offsets(settings, topic, unseal):
    with DeserializingConsumer(settings | {"value.deserializer": unseal, "enable.auto.offset.store": False}) as stock:
        stock.subscribe([topic])
        for _ in range(2):
            stock.store_offsets(until(lambda: stock.poll(1)))
        with pytest.raises(ValueDeserializationError, match="unknown-key"):
            take(stock, 1)
    assert committed(settings) == 2


@pytest.mark.parametrize("protocol", [*PROTOCOLS, None], ids=["eager", "cooperative", "consumer", "assigned"])
def test_the_stock_consumer_is_refused_behind_a_function_and_loses_nothing(settings, topic, unseal, protocol):
    wrapped = {"value.deserializer": lambda value, context: unseal(value, context.topic)}
    with DeserializingConsumer(settings | (protocol or {}) | wrapped) as stock:
        if protocol is None:
            stock.assign([TopicPartition(topic, 0, 0)])
        else:
            stock.subscribe([topic])
        with pytest.raises(ValueDeserializationError, match=r"misconfigured: .*s4sigma\.confluent\.Consumer"):
            take(stock, 1)
        with pytest.raises(RuntimeError, match="closed"):
            stock.poll(0)
    assert committed(settings) == 0


@pytest.mark.parametrize("batch", [False, True])
def test_the_async_consumer_is_refused_behind_a_function_and_loses_nothing(settings, topic, unseal, batch):
    async def wrapped(value, context):
        await asyncio.sleep(0)
        return unseal(value, context)

    async def read():
        stock = await AsyncDeserializingConsumer(settings | {"value.deserializer": wrapped})
        try:
            await stock.subscribe([topic])
            await (stock.consume(4, 60) if batch else stock.poll(60))
        finally:
            await stock.close()

    with pytest.raises(ValueDeserializationError, match=r"misconfigured: .*Use AIOConsumer"):
        asyncio.run(read())
    assert committed(settings) == 0


def test_the_async_loop_of_the_docs_stops_at_the_record(settings, topic, unseal):
    async def read():
        consumer = AIOConsumer(settings | {"enable.auto.offset.store": False})
        await consumer.subscribe([topic])
        await run(snippet("async def consume"))["consume"](consumer, unseal, handled.append)

    handled = []
    with pytest.raises(S4Error, match="unknown-key"):
        asyncio.run(asyncio.wait_for(read(), 90))
    assert (handled, committed(settings)) == ([(b"0", b"0", []), (b"1", b"1", [])], 2)


def test_the_share_consumer_is_refused_and_the_loop_of_the_docs_gets_its_records(broker, topic, keyring, unseal):
    earliest = ConfigEntry("share.auto.offset.reset", "earliest", incremental_operation=AlterConfigOpType.SET)
    group = ConfigResource(ResourceType.GROUP, topic, incremental_configs=[earliest])
    admin, settings = AdminClient({"bootstrap.servers": broker}), {"bootstrap.servers": broker, "group.id": topic}
    admin.incremental_alter_configs([group])[group].result(60)
    with DeserializingShareConsumer(settings | {"value.deserializer": unseal}) as stock:
        stock.subscribe([topic])
        assert all("Use ShareConsumer" in message.error().str() for message in until(lambda: list(stock.poll(1))))
        with pytest.raises(RuntimeError, match="closed"):
            stock.poll(0)

    share_once, handled = run(snippet("def share_once"))["share_once"], []

    def read():
        with ShareConsumer(settings | {"share.acknowledgement.mode": "explicit"}) as consumer:
            consumer.subscribe([topic])
            until(lambda: share_once(consumer, unseal, handled.append) or len(handled) >= 4)

    with pytest.raises(S4Error, match="unknown-key"):
        read()
    save(keyring, keyring_text(MAIN.line(), LATE.line("read")))
    read()
    assert [record.value for record in handled] == [b"0", b"1", b"2", b"3"]
