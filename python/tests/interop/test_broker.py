"""Java's clients and Python's, through a real broker."""

import base64
import json
import shutil

import pytest
from confluent_kafka import Consumer, Producer, SerializingProducer, TopicPartition
from confluent_kafka.error import ValueDeserializationError
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from clients import consumer_at, create, java_consumer, java_producer, run, snippet, stored, take, until
from java import Item, s4
from s4sigma import S4Deserializer, S4KmsRefusedError, S4Serializer, _record, confluent
from support import MemoryKms, NamedKey, b64, keyring_text, lock, outcome, save


def order(n):
    return json.dumps({"order": n, "status": "paid", "lines": [{"item": "kettle", "count": n % 7}] * (n % 9)}).encode()


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """A keyring as the s4 tool leaves it at each rotation: formats 1 and 2, and 2 and 3 with a dictionary."""
    folder, found = tmp_path_factory.mktemp("stages"), []
    s4("keys", "train", "d", "--samples", "-", cwd=folder, stdin="\n".join(order(n).decode() for n in range(500)))
    steps = [["new", "--format", 1], ["add", "--format", 2], ["add", "--dictionary", "d", "--topics", "rotated-*"]]
    steps.append(["add", "--format", 3, "--dictionary", "d", "--topics", "rotated-*"])
    for make in steps:
        key_id = s4("keys", make[0], "k", *make[1:], cwd=folder)
        if found:
            s4("keys", "activate", "k", key_id, cwd=folder)
        found.append((bytes.fromhex(key_id), (folder / "k").read_bytes()))
    return found


def write_through_rotations(broker, topic, path, stages, send):
    """Sends under each stage until 20 records have its key, and yields what has been sent so far."""
    sent = []

    def send_more(key_id):
        values = [order(len(sent) + n) for n in range(18)] + [b"", None]
        send(values)
        sent.extend(values)
        return stored(broker, topic, len(sent))[-20][5:13] == key_id

    for key_id, text in stages:
        save(path, text)
        until(lambda key_id=key_id: send_more(key_id))
        yield sent
    kinds = {(record[3], record[4] & _record.COMPRESSED) for record in stored(broker, topic, len(sent)) if record}
    assert kinds == {(1, 0), (2, 0), (2, _record.COMPRESSED), (3, 0), (3, _record.COMPRESSED)}


def test_python_reads_java_through_rotations_and_from_mid_stream(broker, peer, stages, tmp_path):
    topic, path, read = create(broker, "rotated-by-java"), save(tmp_path, stages[0][1]), []

    def send(values):
        peer.ask("produce", java_producer(broker, path), [Item(topic, value) for value in values])

    with consumer_at(broker, topic, 0, S4Deserializer(keyring=path)) as running:
        for sent in write_through_rotations(broker, topic, path, stages, send):
            read += take(running, len(sent) - len(read))
            assert read == sent
            with consumer_at(broker, topic, len(sent) - 13, S4Deserializer(keyring=path)) as late:
                assert take(late, 13) == sent[-13:]


def test_java_reads_python_through_rotations_and_from_mid_stream(broker, peer, stages, tmp_path):
    topic, path = create(broker, "rotated-by-python"), save(tmp_path, stages[0][1])
    serializer = S4Serializer(keyring=path, keyring_reload_ms=10, bind="topic")
    producer = SerializingProducer({"bootstrap.servers": broker, "value.serializer": serializer})

    def send(values):
        for value in values:
            producer.produce(topic, value=value)
        assert producer.flush(60) == 0

    for sent in write_through_rotations(broker, topic, path, stages, send):
        for offset in 0, len(sent) - 13:
            settings = java_consumer(broker, path, offset) | {"s4.bind": "topic"}
            assert [r.value for r in peer.ask("consume", settings, [Item(topic)], len(sent) - offset)] == sent[offset:]
    report = s4("audit", "--bootstrap-server", broker, "--topic", topic, "--keyring", path, "--json", cwd=tmp_path)
    assert json.loads(report)["result"] == "no-findings"


def test_a_consumer_joins_a_stream_after_two_records_or_at_once_with_the_look_back(broker, peer, version, tmp_path):
    topic, path = create(broker, f"stream-{version}"), save(tmp_path, keyring_text(NamedKey("k", version).line()))
    sent = [b"r%d" % n for n in range(30)]
    peer.ask("produce", java_producer(broker, path) | {"s4.sync.interval": 0}, [Item(topic, value) for value in sent])
    with consumer_at(broker, topic, 10, S4Deserializer(keyring=path)) as late:
        for _ in range(2):
            with pytest.raises(ValueDeserializationError, match="not-synchronized"):
                take(late, 1)
        assert take(late, 18) == sent[12:]

    docs, handled = run(snippet("def poll_once") + snippet("def look_back")), []
    settings = {"bootstrap.servers": broker, "group.id": topic, "value.deserializer": S4Deserializer(keyring=path)}
    with consumer_at(broker, topic, 10, settings["value.deserializer"], confluent.Consumer) as late:
        with pytest.raises(ValueDeserializationError, match="not-synchronized") as raised:
            until(lambda: docs["poll_once"](late, handled.append))
        docs["look_back"](settings, topic, 0, raised.value.kafka_message.offset(), records=5)
        assert (handled, take(late, 20)) == ([], sent[10:])


def test_the_loop_of_the_docs_waits_out_the_kms_skips_damage_and_stops_at_a_missing_key(broker, keyring, tmp_path):
    topic, key, kms = create(broker, "failures"), NamedKey("main"), MemoryKms()
    ours, foreign = (
        S4Serializer(keyring=keyring),
        S4Serializer(keyring=save(tmp_path, keyring_text(NamedKey("x").line()))),
    )
    producer = Producer({"bootstrap.servers": broker})
    for value in ours(b"a", topic), ours(b"b", topic)[:-1], None, ours(b"c", topic), foreign(b"d", topic), None:
        producer.produce(topic, value)
    assert producer.flush(60) == 0

    def refuse_at_first():
        if kms.calls < 4:
            raise S4KmsRefusedError("not yet")

    kms.before = refuse_at_first
    path = save(tmp_path, lock(keyring.read_text(), [f"key {key.id.hex()} write 2 0"]))
    poll_once, handled = run(snippet("def poll_once"))["poll_once"], []
    deserializer = S4Deserializer(keyring=path, kms={"memory:main": kms})
    with consumer_at(broker, topic, 0, deserializer, confluent.Consumer) as consumer:
        for _ in range(2):
            with pytest.raises(ValueDeserializationError, match="unknown-key"):
                until(lambda: poll_once(consumer, lambda message: handled.append(message.value())))
    assert (handled, kms.calls) == ([b"a", None, b"c"], 4)
    with Consumer({"bootstrap.servers": broker, "group.id": topic}) as group:
        assert group.committed([TopicPartition(topic, 0)], 60)[0].offset == 4


def test_the_fields_of_the_docs_open(broker, keyring, tmp_path, monkeypatch):
    topic, value = create(broker, "customers"), {"shop": "oslo", "email": "c1@example.com", "card": {"number": 4000}}
    monkeypatch.chdir(shutil.copy(keyring, tmp_path / "s4.keyring").parent)
    flags = ["--bootstrap-server", broker, "--topic", topic, "--keyring", keyring, "--field", "email"]
    s4("produce", *flags, "--field", "card.number", cwd=tmp_path, stdin=json.dumps(value))
    [record] = stored(broker, topic, 1)
    assert b"c1@" not in record
    assert run(snippet("json.loads"))["deserializer"](record, topic) == value
    assert outcome(S4Deserializer(keyring=keyring), record, topic).outcome == "not-encrypted"


def test_the_guides_topics(keyring, monkeypatch):
    monkeypatch.chdir(keyring.rename(keyring.with_name("s4.keyring")).parent)
    made = run(snippet("plain_topics="))
    assert "topic_aliases=" in outcome(made["unseal"], made["order"], "newsletter").message


@pytest.mark.parametrize("prefix", ["", "S4K2-", "S4K3-"])
def test_the_join_secret_of_a_bare_key_is_derived_as_the_docs_say(tmp_path, prefix):
    secret = bytes(range(32))
    s4("keys", "new", "k", "--import-key", "-", cwd=tmp_path, stdin=prefix + b64(secret))
    [join] = [line.split()[1] for line in (tmp_path / "k").read_text().splitlines() if line.startswith("join")]
    assert base64.b64decode(join) == HKDF(hashes.SHA256(), 32, None, b"s4sigma/1 join").derive(secret)
