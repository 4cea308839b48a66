"""Real Kafka clients, and the snippets of docs/guides/python.md."""

import re
import time

from confluent_kafka import Consumer, DeserializingConsumer, TopicPartition
from confluent_kafka.admin import AdminClient, NewTopic

from java import ROOT

BYTES = "org.apache.kafka.common.serialization.ByteArray"


def snippet(holding, language="python", page="guides/python"):
    blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.DOTALL)
    [block] = [block for block in blocks if holding in block]
    return block


def run(code, **names):
    exec(code, names)
    return names


def create(broker, topic, partitions=1):
    admin = AdminClient({"bootstrap.servers": broker})
    admin.create_topics([NewTopic(topic, partitions)])[topic].result(60)
    return topic


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.05)
    return result


def consumer_at(broker, topic, offset, deserializer, kind=DeserializingConsumer):
    settings = {"bootstrap.servers": broker, "group.id": topic, "enable.auto.offset.store": False}
    consumer = kind({**settings, "value.deserializer": deserializer})
    consumer.assign([TopicPartition(topic, 0, offset)])
    return consumer


def take(consumer, count):
    return [until(lambda: [m] if (m := consumer.poll(1)) is not None else None)[0].value() for _ in range(count)]


def stored(broker, topic, count):
    with consumer_at(broker, topic, 0, None) as consumer:
        return take(consumer, count)


def committed(settings):
    with Consumer(settings) as group:
        return group.committed([TopicPartition(settings["group.id"], 0)], 60)[0].offset


def java_producer(broker, keyring):
    return {
        "bootstrap.servers": broker,
        "key.serializer": BYTES + "Serializer",
        "value.serializer": "io.s4sigma.kafka.S4Serializer",
        "interceptor.classes": "io.s4sigma.kafka.S4ProducerInterceptor",
        "s4.keyring.path": str(keyring),
        "s4.keyring.reload.ms": 10,
    }


def java_consumer(broker, keyring, offset):
    return {
        "bootstrap.servers": broker,
        "key.deserializer": BYTES + "Deserializer",
        "value.deserializer": "io.s4sigma.kafka.S4Deserializer",
        "interceptor.classes": "io.s4sigma.kafka.S4ConsumerInterceptor",
        "s4.keyring.path": str(keyring),
        "from": offset,
    }
