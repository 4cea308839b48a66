"""Which topics are plain, and on which a value opens. interop/test_differential.py compares the names with Java."""

import base64
import json

import pytest

from s4sigma import S4Deserializer, S4Serializer, _record
from support import AnySession, MemoryKms, NamedKey, alone, b64, keyring_text, lock, outcome, pad, save

KEY = NamedKey("main")
FIELD = b64(alone(KEY, bytes(16), pad(b"\1\0\7\1"), items=_record.item(4, b"a")))


@pytest.fixture
def payroll(tmp_path):
    """A keyring that covers one topic."""
    return save(tmp_path, keyring_text(KEY.line("write", "payroll")))


def test_only_a_named_topic_is_written_plain_and_it_needs_no_key(payroll):
    serializer = S4Serializer(lambda text, _: text.upper(), keyring=payroll, plain_topics=["clicks", "log-*"])
    assert [serializer("v", topic) for topic in ("clicks", "log-eu")] == [b"V", b"V"]
    assert serializer("v", "payroll").startswith(_record.MAGIC)
    others = ["orders", "east.clicks", "clicks-dlt", "log"]
    assert {outcome(serializer, "v", topic).outcome for topic in others} == {"no-writing-key"}


def test_a_plain_topic_holds_both_kinds_and_leaves_the_others_closed(keyring):
    deserializer = S4Deserializer(keyring=keyring, plain_topics="clicks", topic_aliases={"copy": "clicks"})
    record = S4Serializer(keyring=keyring)(b"sealed", "clicks")
    assert [deserializer(value, "clicks") for value in (b"plain", record, b"")] == [b"plain", b"sealed", b""]
    assert outcome(deserializer, record[:-1], "clicks").outcome == "malformed"
    for topic in "orders", "east.clicks", "clicks-dlt", "copy":
        result = outcome(deserializer, b"forged", topic)
        assert (result.outcome, "plain_topics=" in result.message) == ("not-encrypted", True)


def test_what_other_topics_require_does_not_hold_up_a_plain_one(tmp_path):
    def down(*_):
        raise TimeoutError

    path = save(tmp_path, lock(keyring_text(KEY.line()), [f"key {KEY.id.hex()} write 2 0"]))
    options = {"keyring": path, "kms": {"memory:main": down}, "bind": ["topic", "key"], "plain_topics": ["clicks"]}
    for each in S4Serializer(**options, schema_prefix="clear"), S4Deserializer(**options):
        assert each(b"v", "clicks") == b"v"
        assert outcome(each, b"v", "orders").outcome == "misconfigured"
    assert outcome(S4Serializer(**options), b"v", "orders", key=None).outcome == "keys-unavailable"
    assert S4Serializer(**options | {"kms": {"memory:main": MemoryKms()}})(b"v", "orders", key=None) != b"v"


@pytest.mark.parametrize(
    "value", [b"a,b", b"", b"7", b"9VM0" * 9, b'{"other": 1}', b'{ "a": 1.10, "b": {} }', b"\0\0\0\0\7\2hi"]
)
def test_a_reader_of_fields_hands_on_any_plain_value_of_a_plain_topic(keyring, value):
    deserializer = S4Deserializer(keyring=keyring, fields=["a", "b.c"], plain_topics=["clicks"])
    assert deserializer(value, "clicks") == value
    assert outcome(deserializer, value, "orders").outcome in ("bad-field", "not-encrypted")


def test_a_sealed_field_that_is_null_gets_its_type_back_on_a_plain_topic(keyring):
    field = {"type": "string", "optional": False, "parameters": {"s4.type": "AQMA"}, "field": "a"}
    value = json.dumps({"schema": {"type": "struct", "fields": [field], "optional": True}, "payload": None}).encode()
    opened = S4Deserializer(keyring=keyring, fields=["a"], plain_topics=["clicks"])(value, "clicks")
    assert json.loads(opened)["schema"]["fields"][0]["type"] == "int32"


def test_sealed_fields_are_opened_on_a_plain_topic_and_never_handed_out(keyring):
    value = json.dumps({"a": FIELD, "b": "plain"}).encode()
    opened = S4Deserializer(keyring=keyring, fields=["a", "b"], plain_topics=["clicks"])(value, "clicks")
    assert json.loads(opened) == {"a": True, "b": "plain"}
    unaware = S4Deserializer(keyring=keyring, fields=["b"], plain_topics=["clicks"])
    assert outcome(unaware, value, "clicks").outcome == "misconfigured"
    assert outcome(unaware, S4Serializer(keyring=keyring)(b"{}", "clicks"), "clicks").outcome == "bad-field"
    for avro in b"\0\0\0\0\7\xd0\1" + FIELD.encode(), b"\0\0\0\0\7\x9a\1" + base64.b64decode(FIELD):
        assert outcome(unaware, avro, "clicks").outcome == "bad-field"


@pytest.mark.parametrize(
    ("bind", "flags"),
    [((), _record.TOPIC), ("key", _record.TOPIC | _record.KEY), ("none", 0), (["none"], 0)],
)
def test_a_value_is_bound_to_its_topic_unless_the_writer_is_told_none(keyring, bind, flags):
    record = S4Serializer(keyring=keyring, bind=bind)(b"v", "payroll", key=None)
    assert record[4] == _record.HAS_WINDOW | flags
    for reader in S4Deserializer(keyring=keyring), S4Deserializer(keyring=keyring, bind="none"):
        assert reader(record, "payroll", key=None) == b"v"
        assert outcome(reader, record, "newsletter", key=None).outcome == ("not-authentic" if flags else "ok")


@pytest.mark.parametrize(
    "topic",
    ["east.payroll", "a.b.payroll", "payroll-dlt", "payroll.DLT", "payroll-retry", "east.payroll-retry-1000-2-dlt"],
)
def test_a_mirror_or_a_retry_opens_unless_the_reader_binds_the_topic_itself(payroll, topic):
    record = S4Serializer(keyring=payroll)(b"v", "payroll")
    assert S4Deserializer(keyring=payroll)(record, topic) == b"v"
    assert "topic_aliases=" in outcome(S4Deserializer(keyring=payroll, bind="topic"), record, topic).message
    assert S4Deserializer(keyring=payroll, bind="topic", topic_aliases={topic: "payroll"})(record, topic) == b"v"


@pytest.mark.parametrize("topic", ["newsletter", "payroll.x", "eastpayroll", "payroll-DLT", "payroll-retry-1-2-3"])
def test_any_other_copy_is_refused_by_the_tag_or_by_the_patterns_until_it_has_an_alias(keyring, payroll, topic):
    for path, reason in (keyring, "not-authentic"), (payroll, "unknown-key"):
        record = S4Serializer(keyring=path)(b"v", "payroll")
        result = outcome(S4Deserializer(keyring=path), record, topic)
        assert (result.outcome, "topic_aliases=" in result.message) == (reason, True)
        aliased = S4Deserializer(keyring=path, topic_aliases={topic: "payroll"})
        assert aliased(record, topic) == aliased(record, f"east.{topic}-dlt") == b"v"


def test_the_name_that_worked_is_tried_first_and_the_others_still_open(keyring, monkeypatch):
    serializer, deserializer = S4Serializer(keyring=keyring), S4Deserializer(keyring=keyring)
    records = [serializer(b"v", topic) for topic in ("c", "c", "c", "a.b.c", "a.b.c", "c")]
    tag, costs = _record.tag, []

    def counted(*arguments):
        costs[-1] += 1
        return tag(*arguments)

    monkeypatch.setattr(_record, "tag", counted)
    for record in records:
        costs.append(0)
        assert deserializer(record, "a.b.c") == b"v"
    assert costs == [3, 1, 1, 2, 1, 2]


def test_one_reader_follows_a_stream_and_its_mirror_at_different_places(keyring):
    session, items = AnySession(KEY, bytes(8), bytes(32)), _record.bindings(_record.TOPIC, "payroll", None)
    values = [b"%d" % n for n in range(30)]
    flags = _record.STREAM | _record.ORDERED | _record.TOPIC
    records = [session.seal(pad(value, 2), flags | (value == b"0"), items=items) for value in values]
    deserializer = S4Deserializer(keyring=keyring)
    assert [deserializer(record, "payroll") for record in records[:15]] == values[:15]
    assert outcome(deserializer, records[15], "west.payroll").outcome == "not-synchronized"
    for n in range(15):
        assert deserializer(records[n], "east.payroll") == values[n]
        assert deserializer(records[15 + n], "payroll") == values[15 + n]
