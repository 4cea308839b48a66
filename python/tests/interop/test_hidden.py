"""Hidden record keys and sealed headers: against Java's serdes, and in real clients."""

import asyncio
import contextlib
import io
import itertools
import json
import os
import random
from collections import Counter

import pytest
from confluent_kafka import Consumer, DeserializingConsumer, Producer, SerializingProducer, TopicPartition
from confluent_kafka.aio import AsyncSerializingProducer
from confluent_kafka.error import KeyDeserializationError, ValueDeserializationError, ValueSerializationError

from clients import create, java_consumer, java_producer, run, snippet, until
from java import Item, java_settings, s4
from s4sigma import S4Deserializer, S4KeyDeserializer, S4KeySerializer, S4Serializer, confluent
from support import NamedKey, NamedSecret, damaged, keyring_text, save, whole

_names = itertools.count()
SECRET, OTHER = NamedSecret("secret"), NamedSecret("other")
NAMES = ["user-id", "größe"]
ALICE = b"alice@example.com"
HEADERS = [("user-id", ALICE), ("trace", b"7"), ("user-id", None), ("größe", b""), ("user-id", ALICE + b"2")]
RECORDS = [
    (ALICE, ALICE, HEADERS),
    (ALICE, None, HEADERS),
    (None, ALICE, HEADERS),
    (b"", b"", HEADERS[:1]),
    (ALICE, b"v", []),
    (None, None, HEADERS[1:3]),
]


@pytest.fixture
def keyring(tmp_path):
    keys = NamedKey("main", 3).line(), NamedKey("old").line("write", "old")
    return save(tmp_path, keyring_text(*keys, SECRET.line("hidden-* a a-b"), OTHER.line("b a-b-dlt")))


@pytest.fixture
def topic(broker):
    return create(broker, f"hidden-{next(_names)}")


def ours(broker, keyring, kind=confluent.Producer, **options):
    serdes = {"key.serializer": S4KeySerializer(keyring=keyring)}
    return kind({"bootstrap.servers": broker, **serdes, "value.serializer": S4Serializer(keyring=keyring, **options)})


def readers(keyring, **options):
    keys = S4KeyDeserializer(keyring=keyring)
    return {"key.deserializer": keys, "value.deserializer": S4Deserializer(keyring=keyring, **options)}


def reading(broker, topic, kind=Consumer, partitions=1, **settings):
    consumer = kind({"bootstrap.servers": broker, "group.id": topic, "enable.auto.offset.store": False, **settings})
    consumer.assign([TopicPartition(topic, partition, 0) for partition in range(partitions)])
    return consumer


def parts(message):
    return message.key(), message.value(), message.headers() or []


def messages(consumer, count):
    return [until(lambda: [m] if (m := consumer.poll(1)) is not None else None)[0] for _ in range(count)]


def read(broker, topic, count, kind=Consumer, **settings):
    with reading(broker, topic, kind, **settings) as consumer:
        return list(map(parts, messages(consumer, count)))


def send(producer, topic, records):
    for key, value, headers in records:
        producer.produce(topic, key=key, value=value, headers=headers)
    assert producer.flush(60) == 0


def java_writer(broker, keyring):
    return java_producer(broker, keyring) | {"key.serializer": "io.s4sigma.kafka.S4KeySerializer"}


@pytest.mark.parametrize(
    "options",
    [{}, {"bind": ["key"]}, {"bind": ["topic"], "topic_aliases": {"copy": "a"}}, {"plain_topics": ["a", "c"]}],
    ids=["default", "bound", "alias", "plain"],
)
def test_java_and_python_store_records_alike_and_have_the_same_outcome_for_damaged_ones(peer, keyring, options):
    rng, options = random.Random(os.environ.get("S4_SEED", "")), {"keyring": keyring, "headers": NAMES, **options}
    topics = ["a", "a", "b", "c", "c", "old", "east.a", "a-retry-2", "a-b", "a-b-dlt", "copy", "east.copy"]

    def data():
        return rng.choice([None, b"", *[rng.randbytes(rng.randrange(50))] * 5])

    def item():
        headers = [(rng.choice([*NAMES, "User-Id"]), data()) for _ in range(rng.randrange(4))]
        return Item(rng.choice(topics), data(), data(), headers)

    def form(result):
        sealed = [result.value, *(value for _, value in result.headers)]
        return result.outcome, result.key, [each and (len(each), each[:4]) for each in sealed]

    plain, serializer = [item() for _ in range(800)], S4Serializer(**options)
    java, python = peer.ask("seal", java_settings(options), plain), [whole(serializer, each) for each in plain]
    assert [(i, j, p) for i, j, p in zip(plain, java, python, strict=True) if form(j) != form(p)][:3] == []
    assert {result.outcome for result in java} == {"ok", "misconfigured"}

    pairs = [(i, r) for side in (java, python) for i, r in zip(plain, side, strict=True) if r.outcome == "ok"]
    stored = [Item(i.topic, r.value, r.key, r.headers) for i, r in pairs]
    deserializer = S4Deserializer(**options)

    def opened(items):
        both = peer.ask("open", java_settings(options), items), [whole(deserializer, each) for each in items]
        rows = zip(items, *both, strict=True)
        assert [(i, j, p) for i, j, p in rows if j._replace(message=None) != p._replace(message=None)][:3] == []
        return both[0]

    assert [(r.key, r.value, r.headers) for r in opened(stored)] == [(i.key, i.value, i.headers) for i, _ in pairs]

    def spoil(item):
        """Damages or replaces one part, since the order of the checks on different parts is not fixed."""
        other = rng.choice(stored)
        if item.headers and rng.random() < 0.6:
            name, value = item.headers[0]
            value = rng.choice([rng.choice(damaged(value or b"x")), b"plain", other.value, value])
            return item._replace(headers=[(rng.choice([name, *NAMES]), value), *item.headers[1:]])
        return item._replace(key=rng.choice([rng.choice(damaged(item.key or b"x")), other.key or b"", b"plain"]))

    counts = Counter(r.outcome for r in opened([spoil(each) for each in stored if each.key or each.value]))
    assert set(counts) >= {"ok", "not-encrypted", "malformed", "unknown-key", "not-authentic"}


@pytest.mark.parametrize("writer", ["java", "python"])
def test_both_read_what_either_sent_and_the_broker_has_no_address(broker, peer, keyring, topic, writer):
    more, options = (
        {"s4.headers": ",".join(NAMES), "s4.bind": "topic,key"},
        {"headers": NAMES, "bind": ["topic", "key"]},
    )
    if writer == "java":
        peer.ask("produce", java_writer(broker, keyring) | more, [Item(topic, v, k, h) for k, v, h in RECORDS])
    else:
        send(ours(broker, keyring, **options), topic, RECORDS)
    count = len(RECORDS)
    assert "alice" not in repr(read(broker, topic, count))
    assert read(broker, topic, count, confluent.Consumer, **readers(keyring, **options)) == RECORDS
    settings = java_consumer(broker, keyring, 0) | more | {"key.deserializer": "io.s4sigma.kafka.S4KeyDeserializer"}
    assert [(r.key, r.value, r.headers) for r in peer.ask("consume", settings, [Item(topic)], count)] == RECORDS


def test_with_the_partitioner_of_the_docs_both_send_a_key_to_one_partition(broker, peer, keyring):
    topic, keys = create(broker, "hidden-partitions", 8), [b"%d" % n for n in range(40)]
    peer.ask("produce", java_writer(broker, keyring), [Item(topic, b"v", key) for key in keys])
    producer = ours(broker, keyring, lambda conf: confluent.Producer(conf | {"partitioner": "murmur2_random"}))
    send(producer, topic, [(key, None, None) for key in keys])
    with reading(broker, topic, confluent.Consumer, 8, **readers(keyring)) as consumer:
        places = Counter((message.key(), message.partition()) for message in messages(consumer, 80))
    assert (set(places.values()), len({partition for _, partition in places})) == ({2}, 8)


@pytest.mark.parametrize("kind", [list, dict])
def test_the_callers_headers_can_be_sent_again(broker, keyring, topic, kind):
    headers = kind([("user-id", "alice"), ("trace", "7")])
    send(ours(broker, keyring, headers=NAMES, bind="key"), topic, [(key, b"v", headers) for key in (b"a", b"a", b"b")])
    assert headers == kind([("user-id", "alice"), ("trace", "7")])
    records = read(broker, topic, 3, confluent.Consumer, **readers(keyring, headers=NAMES))
    assert [headers for _, _, headers in records] == [[("user-id", b"alice"), ("trace", b"7")]] * 3


def test_no_producer_sends_a_clear_key_or_a_plain_header(broker, keyring, topic):
    address, seal = {"bootstrap.servers": broker}, S4Serializer(keyring=keyring, headers=NAMES)
    values, keys = {"value.serializer": S4Serializer(keyring=keyring)}, S4KeySerializer(keyring=keyring)
    producers = [
        SerializingProducer(address | values),
        confluent.Producer(address | values | {"key.serializer": lambda key, _: key}),
        ours(broker, keyring, SerializingProducer, headers=NAMES),
        confluent.Producer(address | {"key.serializer": keys, "value.serializer": lambda v, given: seal(v, given)}),
        confluent.Producer(address | {"key.serializer": keys, "value.serializer": keys}),
    ]
    for producer, (key, value, headers) in itertools.product(producers, RECORDS):
        with pytest.raises(ValueSerializationError, match="misconfigured"):
            producer.produce(topic, key=key, value=value, headers=headers)
        assert len(producer) == 0
    with pytest.raises(NotImplementedError, match="plaintext"):
        ours(broker, keyring).produce_batch(topic, [{"key": ALICE, "value": ALICE}])


def test_confluent_kafkas_own_clients_hide_and_reveal_keys(broker, keyring, topic):
    async def send_async():
        producer = await ours(broker, keyring, AsyncSerializingProducer, bind="key")
        delivery = await producer.produce(topic, key=ALICE, value=b"2")
        await producer.close()
        await delivery

    send(ours(broker, keyring, SerializingProducer, bind="key"), topic, [(ALICE, b"1", None)])
    asyncio.run(send_async())
    assert [key for key, _, _ in read(broker, topic, 2)] == [SECRET.hide(ALICE)] * 2
    assert read(broker, topic, 2, DeserializingConsumer, **readers(keyring)) == [(ALICE, b"1", []), (ALICE, b"2", [])]


def test_no_consumer_hands_out_a_hidden_key_or_a_sealed_header(broker, keyring, topic):
    send(ours(broker, keyring, headers=NAMES), topic, RECORDS[1:2])
    for kind, serdes in (
        (confluent.Consumer, {"value.deserializer": S4Deserializer(keyring=keyring)}),
        (DeserializingConsumer, readers(keyring, headers=NAMES)),
    ):
        with pytest.raises(ValueDeserializationError, match="misconfigured"):
            read(broker, topic, 1, kind, **serdes)


@pytest.mark.parametrize(
    ("part", "error", "reason"),
    [
        ("key", KeyDeserializationError, "not-encrypted"),
        ("value", ValueDeserializationError, "malformed"),
        ("headers", ValueDeserializationError, "not-encrypted"),
        ("inner", ValueDeserializationError, "wrapped-serde"),
    ],
)
def test_the_consumer_stays_at_a_record_that_fails_and_leaves_it_as_stored(broker, keyring, topic, part, error, reason):
    seal = S4Serializer(keyring=keyring, headers=NAMES).record
    good, bad = (seal(topic, ALICE, value, HEADERS) for value in (b"1", b"x" if part == "inner" else b"1"))
    spoilt = {"key": b"clear", "value": bad.value[:-1], "headers": [*bad.headers, ("größe", b"plain")]}
    bad = bad._replace(**{name: value for name, value in spoilt.items() if name == part})
    send(Producer({"bootstrap.servers": broker}), topic, [bad, good])
    serdes = readers(keyring, inner=lambda value, _: int(value), headers=NAMES)
    with reading(broker, topic, confluent.Consumer, **serdes) as consumer:
        for _ in range(2):
            with pytest.raises(error, match=reason) as raised:
                messages(consumer, 1)
            assert parts(raised.value.kafka_message) == bad
        consumer.skip(raised.value.kafka_message)
        assert parts(*messages(consumer, 1)) == (ALICE, 1, HEADERS)


def test_the_example_of_the_docs_runs_and_passes_the_audit(broker, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    s4("keys", "new", "s4.keyring", cwd=tmp_path)
    s4(*snippet("hide-record-keys", "sh").split()[1:], "--yes", cwd=tmp_path)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run(snippet("S4KeyDeserializer(").replace("127.0.0.1:9092", broker))
    assert printed.getvalue() == "alice@example.com 2 tickets [('user-id', b'1001')]\n"
    [(key, _, [(_, header)])] = read(broker, "people", 1)
    assert (key[:4], header[:4]) == (b"\xf5S4K", b"\xf5S4\3")
    flags = ["--bootstrap-server", broker, "--topic", "people", "--keyring", "s4.keyring"]
    assert json.loads(s4("audit", *flags, "--json", cwd=tmp_path))["result"] == "no-findings"
