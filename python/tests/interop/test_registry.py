"""Confluent's own serializers as the inner one, on their mock registry."""

import json
import shutil

import pytest
from confluent_kafka import SerializingProducer
from confluent_kafka.schema_registry import SchemaRegistryClient, header_schema_id_serializer
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONDeserializer, JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufDeserializer, ProtobufSerializer
from confluent_kafka.serialization import IntegerSerializer, MessageField, SerializationContext
from google.protobuf.wrappers_pb2 import StringValue

from clients import consumer_at, create, java_consumer, run, snippet, stored, take
from java import Item
from s4sigma import S4ConfigError, S4Deserializer, S4Serializer, _record
from support import outcome

ORDER = {"card": "4000 1234", "count": 2}
AVRO = json.dumps(
    {
        "type": "record",
        "name": "Order",
        "fields": [{"name": "card", "type": "string"}, {"name": "count", "type": "int"}],
    }
)
JSON_SCHEMA = json.dumps({"title": "Order", "type": "object", "properties": {"card": {"type": "string"}}})


@pytest.fixture
def registry():
    return SchemaRegistryClient.new_client({"url": "mock://"})


def serdes(kind, registry, conf=None):
    if kind == "avro":
        return AvroSerializer(registry, AVRO, conf=conf), AvroDeserializer(registry), ORDER
    if kind == "json":
        writer = JSONSerializer(JSON_SCHEMA, registry, conf=conf)
        return writer, JSONDeserializer(None, schema_registry_client=registry), ORDER
    writer = ProtobufSerializer(StringValue, registry, conf=conf)
    return writer, ProtobufDeserializer(StringValue), StringValue(value="4000 1234")


@pytest.mark.parametrize("prefix", ["encrypt", "clear"])
@pytest.mark.parametrize("kind", ["avro", "json", "protobuf"])
def test_a_value_goes_through_a_broker_under_its_usual_subject(broker, peer, keyring, registry, kind, prefix):
    topic, (writer, reader, value) = create(broker, f"{kind}-{prefix}"), serdes(kind, registry)
    serializer = S4Serializer(writer, keyring=keyring, schema_prefix=prefix)
    producer = SerializingProducer({"bootstrap.servers": broker, "value.serializer": serializer})
    producer.produce(topic, value=value)
    producer.produce(topic, value=None)
    assert producer.flush(60) == 0

    with consumer_at(broker, topic, 0, S4Deserializer(reader, keyring=keyring)) as consumer:
        assert take(consumer, 2) == [value, None]
    [record], schema_id = stored(broker, topic, 1), registry.get_latest_version(f"{topic}-value").schema_id
    assert record.startswith((b"\0" + schema_id.to_bytes(4, "big") if prefix == "clear" else b"") + _record.MAGIC)
    assert b"4000" not in record
    if kind == "avro":
        avro = {"s4.deserializer": "io.s4sigma.it.python.Peer$AvroAsJson", "schema": AVRO}
        decoded, tombstone = peer.ask("consume", java_consumer(broker, keyring, 0) | avro, [Item(topic)], 2)
        assert (json.loads(decoded.value), tombstone.value) == (ORDER, None)


def test_the_recipe_of_the_docs_ignores_a_forged_schema_id_in_a_header(registry, keyring, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copy(keyring, tmp_path / "s4.keyring").parent)
    made = run(snippet("AvroSerializer"), registry=registry, schema=AVRO)
    record = made["serializer"](ORDER, SerializationContext("t", MessageField.VALUE))
    forged = SerializationContext("u", MessageField.VALUE, [])
    renamed = AvroSerializer(
        registry, AVRO.replace("count", "refund"), conf={"schema.id.serializer": header_schema_id_serializer}
    )
    renamed({"card": "", "refund": 0}, forged)
    forged.topic = "t"  # The id is of another subject, and the value stays on its topic.
    trusting = S4Deserializer(AvroDeserializer(registry), keyring=keyring, schema_id_header="accept")
    assert trusting(record, forged) == {"card": "", "refund": 0}
    assert made["deserializer"](record, forged) == ORDER


@pytest.mark.parametrize("kind", ["avro", "json", "protobuf"])
@pytest.mark.parametrize("headers", [list, dict])
def test_a_schema_id_in_a_header_counts_only_on_request(registry, keyring, kind, headers):
    writer, reader, value = serdes(kind, registry, {"schema.id.serializer": header_schema_id_serializer})
    context = SerializationContext("t", MessageField.VALUE, headers())
    record = S4Serializer(writer, keyring=keyring)(value, context)
    assert "schema_id_header=" in outcome(S4Deserializer(reader, keyring=keyring), record, context).message
    assert S4Deserializer(reader, keyring=keyring, schema_id_header="accept")(record, context) == value
    framed = S4Serializer(serdes(kind, registry)[0], keyring=keyring)(value, SerializationContext("t", "value"))
    assert S4Deserializer(reader, keyring=keyring)(framed, context) == value


def test_avros_errors_quote_no_value(registry, keyring):
    context, wrong = SerializationContext("t", MessageField.VALUE), {"card": "4000 1234"}
    inner = AvroSerializer(registry, AVRO.replace('"string"', '{"type":"enum","name":"E","symbols":["A"]}'))
    assert "4000" in outcome(S4Serializer(inner, keyring=keyring, wrapped_errors="show"), wrong, context).message
    assert "4000" not in outcome(S4Serializer(inner, keyring=keyring), wrong, context).message


def test_bytes_that_only_look_framed_are_not_left_in_the_clear(registry, keyring):
    inner = AvroSerializer(registry, AVRO, conf={"schema.id.serializer": header_schema_id_serializer})
    serializer = S4Serializer(inner, keyring=keyring, schema_prefix="clear")
    starts_with_zero = {"card": "", "count": 2**30}
    assert outcome(serializer, starts_with_zero, SerializationContext("t", "value", [])).outcome == "misconfigured"
    with pytest.raises(S4ConfigError, match="no schema id"):
        S4Serializer(IntegerSerializer(), keyring=keyring, schema_prefix="clear")


def test_a_client_cannot_use_it_for_record_keys(keyring):
    context = SerializationContext("t", MessageField.KEY)
    assert outcome(S4Serializer(keyring=keyring), b"k", context).outcome == "misconfigured"
