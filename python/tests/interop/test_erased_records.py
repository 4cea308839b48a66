"""Our consumer passes over the records of an erased person, and over no others."""

import asyncio
import contextlib
import io
import itertools
import time

import pytest
from confluent_kafka import DeserializingConsumer, Producer, TopicPartition
from confluent_kafka.aio import AIOConsumer
from confluent_kafka.error import ValueDeserializationError

from clients import committed, create, java_consumer, run, snippet, take, until
from java import Item, java_settings, s4
from s4sigma import S4ConfigError, S4Deserializer, S4Serializer, confluent
from stores import FileStore
from support import NamedKey, keyring_text, save

_names = itertools.count()


@pytest.fixture
def store(tmp_path):
    return FileStore(tmp_path / "people.db")


@pytest.fixture
def options(tmp_path, store):
    return {"keyring": save(tmp_path, keyring_text(NamedKey("main", 3).line())), "person_store": store.url}


@pytest.fixture
def topic(broker, store, options):
    """Seven records, of which 1 and 4 are bob's. The others are alice's, who was erased."""
    topic, producer = create(broker, f"erased-{next(_names)}"), Producer({"bootstrap.servers": broker})
    seal = S4Serializer(**options, person="key")
    for n in range(7):
        producer.produce(topic, seal(b"%d" % n, topic, key="bob" if n in (1, 4) else "alice"))
    assert producer.flush(60) == 0
    store.erase("alice")
    return topic


@pytest.fixture
def settings(broker, topic):
    return {"bootstrap.servers": broker, "group.id": topic}


@contextlib.contextmanager
def reading(settings, options, **more):
    with confluent.Consumer(settings | more | {"value.deserializer": S4Deserializer(**options)}) as consumer:
        consumer.assign([TopicPartition(settings["group.id"], 0, 0)])
        yield consumer


def pass_over_the_rest(consumer):
    def done():
        assert consumer.poll(0) is None
        return consumer.records_erased == 5

    until(done)


def test_it_counts_them_and_commits_past_them_as_java_passes_over_them(broker, peer, topic, settings, options):
    with reading(settings, options) as consumer:
        assert [consumer.poll().value(), consumer.poll(60).value(), consumer.records_erased] == [b"1", b"4", 3]
        pass_over_the_rest(consumer)
    assert committed(settings) == 7
    theirs = java_consumer(broker, options["keyring"], 0) | java_settings(options)
    assert [result.value for result in peer.ask("consume", theirs, [Item(topic)], 2)] == [b"1", b"4"]


@pytest.mark.parametrize(("before", "after", "expected"), [([], [], 1), ([], [0], 2), ([], [0, 1], 7), ([0, 1], [], 7)])
@pytest.mark.parametrize("by", ["message", "offsets"])
def test_it_stores_nothing_past_a_record_that_the_application_still_has(settings, options, before, after, expected, by):
    def store(numbers):
        for message in map(messages.__getitem__, numbers):
            place = [TopicPartition(message.topic(), 0, message.offset() + 1)]
            consumer.store_offsets(**{by: message if by == "message" else place})

    with reading(settings, options, **{"enable.auto.offset.store": False}) as consumer:
        messages = [consumer.poll(60), consumer.poll(60)]
        store(before)
        pass_over_the_rest(consumer)
        store(after)
    assert committed(settings) == expected


def test_what_was_stored_before_a_seek_back_does_not_count_for_the_record_read_again(settings, options):
    with reading(settings, options, **{"enable.auto.offset.store": False}) as consumer:
        consumer.poll(60)
        consumer.store_offsets(last := consumer.poll(60))
        consumer.seek(TopicPartition(last.topic(), 0, last.offset()))
        assert consumer.poll(60).value() == b"4"
        pass_over_the_rest(consumer)
    assert committed(settings) == 5


@pytest.mark.parametrize(("stores", "expected"), [(True, 7), (False, 4)])
def test_those_after_a_skipped_record_are_stored_with_it(settings, options, stores, expected):
    options["inner"] = lambda data, _: {b"1": "one"}[data]
    with reading(settings, options, **{"enable.auto.offset.store": False}) as consumer:
        consumer.store_offsets(consumer.poll(60))
        with pytest.raises(ValueDeserializationError) as raised:
            consumer.poll(60)
        consumer.skip(raised.value.kafka_message)
        if stores:
            consumer.store_offsets(raised.value.kafka_message)
        pass_over_the_rest(consumer)
    assert committed(settings) == expected


@pytest.mark.parametrize("reason", ["keys-unavailable", "unknown-key"])
def test_it_stays_at_a_record_while_the_store_is_down_or_the_wrong_one(settings, options, store, tmp_path, reason):
    def goes_on():
        with contextlib.suppress(ValueDeserializationError):
            return consumer.poll(1)

    options["person_recheck_ms"] = 200
    with reading(settings, options) as consumer:
        aside = store.path.replace(tmp_path / "aside")
        if reason == "unknown-key":
            FileStore(store.path, seed=2)
        else:
            store.path.write_bytes(b"")
        time.sleep(0.2)  # The last recheck is now too old.
        for _ in range(3):
            with pytest.raises(ValueDeserializationError, match=reason):
                take(consumer, 1)
        assert (consumer.records_erased, consumer.commit(asynchronous=False)[0].offset) == (0, 0)
        aside.replace(store.path)
        assert (until(goes_on).value(), consumer.records_erased) == (b"1", 1)


def test_the_stock_consumer_is_refused_with_a_store(settings, options):
    with pytest.raises(S4ConfigError, match="raises at each erased record"):
        DeserializingConsumer(
            settings | {"enable.auto.offset.store": False, "value.deserializer": S4Deserializer(**options)}
        )


def test_the_async_loop_of_the_docs_passes_over_them(settings, topic, options):
    def handle(record):
        handled.append(record.value)
        if len(handled) == 2:
            raise InterruptedError

    async def read():
        consumer = AIOConsumer(settings | {"enable.auto.offset.store": False, "auto.offset.reset": "earliest"})
        await consumer.subscribe([topic])
        await run(snippet("async def consume"))["consume"](consumer, S4Deserializer(**options), handle)

    handled = []
    with pytest.raises(InterruptedError):
        asyncio.run(asyncio.wait_for(read(), 90))
    assert (handled, committed(settings)) == ([b"1", b"4"], 4)


def test_the_example_of_the_docs_runs(broker, tmp_path, monkeypatch):
    def printed(holding):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            run(snippet(holding).replace("127.0.0.1:9092", broker))
        return out.getvalue()

    monkeypatch.chdir(tmp_path)
    s4("keys", "new", "s4.keyring", cwd=tmp_path)
    s4(*snippet("people init", "sh").split()[1:], cwd=tmp_path)
    assert printed('person="key"') == ""
    s4(*snippet("people erase", "sh").split()[4:], cwd=tmp_path, stdin="alice\n")
    assert printed("records_erased") == "bob's address 1\n"
