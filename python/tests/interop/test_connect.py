"""A real Connect worker with the plugin, as a source for Python and as its sink. It runs MirrorMaker 2 too."""

import json
import os
import shutil
import subprocess
import zipfile

from confluent_kafka import Producer

from clients import consumer_at, create, stored, take, until
from java import JAVA, ROOT
from s4sigma import S4Deserializer, S4Serializer

KAFKA = "org.apache.kafka.connect."


def test_python_reads_a_sources_values_fields_and_mirror_and_a_sink_reads_python(broker, keyring, tmp_path):
    zipfile.ZipFile(ROOT / "tools/connect-worker/target/classes/s4sigma-connect-worker.zip").extractall(tmp_path)
    zipfile.ZipFile(tmp_path / "plugin.zip").extractall(tmp_path / "plugins")
    for jar in (ROOT / "it/kafka/target/jars.txt").read_text().split(os.pathsep):
        if os.path.basename(jar).startswith("connect-mirror"):
            shutil.copy(jar, tmp_path / "libs")
    (tmp_path / "in.txt").write_text("one\ntwo\n")
    whole = {
        "value.converter": "io.s4sigma.connect.S4Converter",
        "value.converter.s4.keyring.path": keyring,
        "value.converter.s4.converter": KAFKA + "storage.StringConverter",
    }
    source = {"connector.class": KAFKA + "file.FileStreamSourceConnector", "file": "in.txt"}
    files = {
        "worker": {
            "bootstrap.servers": broker,
            "listeners": "http://127.0.0.1:0",
            "key.converter": KAFKA + "storage.StringConverter",
            "value.converter": KAFKA + "json.JsonConverter",
            "offset.storage.file.filename": "offsets",
            "plugin.path": "plugins",
            "plugin.discovery": "service_load",
        },
        "values": {**source, **whole, "topic": create(broker, "connect-values")},
        "fields": {
            **source,
            "topic": create(broker, "connect-fields"),
            "transforms": "hoist,encrypt",
            "transforms.hoist.type": KAFKA + "transforms.HoistField$Value",
            "transforms.hoist.field": "line",
            "transforms.encrypt.type": "io.s4sigma.connect.S4Encrypt",
            "transforms.encrypt.s4.keyring.path": keyring,
            "transforms.encrypt.s4.fields": "line",
        },
        "mirror": {
            "connector.class": KAFKA + "mirror.MirrorSourceConnector",
            "source.cluster.alias": "east",
            "source.cluster.bootstrap.servers": broker,
            "target.cluster.bootstrap.servers": broker,
            "topics": "connect-values",
            "emit.offset-syncs.enabled": "false",
            "sync.topic.acls.enabled": "false",
            "key.converter": KAFKA + "converters.ByteArrayConverter",
            "value.converter": KAFKA + "converters.ByteArrayConverter",
        },
        "sink": {
            **whole,
            "connector.class": KAFKA + "file.FileStreamSinkConnector",
            "topics": create(broker, "connect-sink"),
            "file": "out.txt",
        },
    }
    mirror = create(broker, "east.connect-values")
    for name, settings in files.items():
        (tmp_path / name).write_text("".join(f"{k}={v}\n" for k, v in {"name": name, **settings}.items()))
    producer, serializer = Producer({"bootstrap.servers": broker}), S4Serializer(keyring=keyring)
    for line in "three", "four":
        producer.produce("connect-sink", serializer(line, "connect-sink"))
    assert producer.flush(60) == 0

    with subprocess.Popen([*JAVA, "-cp", "libs/*", KAFKA + "cli.ConnectStandalone", *files], cwd=tmp_path) as worker:
        try:
            for topic in "connect-values", mirror:
                with consumer_at(broker, topic, 0, S4Deserializer(keyring=keyring)) as consumer:
                    assert take(consumer, 2) == [b"one", b"two"]
            record, out = stored(broker, "connect-fields", 2)[1], tmp_path / "out.txt"
            until(lambda: out.exists() and out.read_text() == "three\nfour\n")
        finally:
            worker.kill()
    assert json.loads(record)["payload"]["line"].startswith("9VM0")
    assert json.loads(S4Deserializer(keyring=keyring, fields="line")(record, "connect-fields")) == {
        "schema": {
            "type": "struct",
            "fields": [{"type": "string", "optional": False, "field": "line"}],
            "optional": False,
        },
        "payload": {"line": "two"},
    }
