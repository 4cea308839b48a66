"""What a caller of the two classes sees."""

import inspect
import logging
import random
import re
import traceback
from types import SimpleNamespace

import pytest

import s4sigma
from java import ROOT
from s4sigma import (
    S4ConfigError,
    S4Deserializer,
    S4Error,
    S4KeyDeserializer,
    S4KeySerializer,
    S4Record,
    S4Serializer,
    _record,
)
from support import FIXTURES, NamedKey, context, damaged, everything_in, keyring_text, outcome, rows, save

ORDER = b'{"order": 1001, "lines": [' + b'{"item": "kettle", "count": 0}, ' * 5 + b"]}"
FRAMED = b"\0\0\0\0\7secret"


def test_the_public_names_and_their_parameters_stay():
    """A program that was written against a release must keep working. Only add to this."""
    names = "S4ConfigError S4Deserializer S4Error S4KeyDeserializer S4KeySerializer S4KmsRefusedError S4Record"
    assert s4sigma.__all__ == [*names.split(), "S4Serializer"]

    def parameters(function):
        bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
        return str(inspect.Signature(bare))

    every = "(inner=None, *, keyring, keyring_reload_ms=5000, kms=None, kms_recheck_ms=300000, kms_max_outage_ms=None, "
    both = every + "bind=(), wrapped_errors='redact', plain_topics=(), "
    store = "person_store=None, person_store_user=None, person_store_password_file=None, person_recheck_ms=60000)"
    assert parameters(S4Serializer) == both + (
        f"compression='auto', schema_prefix='encrypt', topic_aliases=None, headers=(), person=None, {store}"
    )
    assert parameters(S4Deserializer) == both + (
        "plaintext='reject', topic_aliases=None, fields=None, fields_absent='fail', fields_envelope='auto', "
        "fields_decimal_format='base64', fields_sealed=(), fields_aliases=None, schema_id_header='ignore', "
        f"headers=(), {store}"
    )
    assert parameters(S4Serializer.__call__) == "(self, value, context, *, partition=None, key=Ellipsis)"
    assert parameters(S4Deserializer.__call__) == "(self, value, context, *, key=Ellipsis)"
    assert parameters(S4Serializer.record) == "(self, context, key, value, headers, *, partition=None)"
    assert parameters(S4Deserializer.record) == "(self, context, key, value, headers)"
    assert S4Record._fields == ("key", "value", "headers")
    keys = every + "wrapped_errors='redact', topic_aliases=None"
    assert (parameters(S4KeySerializer), parameters(S4KeyDeserializer)) == (
        keys + ")",
        keys + ", schema_id_header='ignore')",
    )
    assert parameters(S4KeySerializer.__call__) == parameters(S4KeyDeserializer.__call__) == "(self, key, context)"


def test_instances_have_these_public_attributes_and_no_others(keyring):
    def public(instance, base=object):
        return {name for name in dir(instance) if not name.startswith("_")} - set(dir(base))

    writing, reading = {"set_cluster_id_resolver"}, {"set_cluster_id_resolver", "set_async_cluster_id_resolver"}
    assert public(S4Serializer(keyring=keyring)) == writing | {"record"}
    assert public(S4Deserializer(keyring=keyring)) == reading | {"record"}
    assert (public(S4KeySerializer(keyring=keyring)), public(S4KeyDeserializer(keyring=keyring))) == (writing, reading)
    assert public(S4Error("malformed", ""), Exception) == {"reason", "retriable"}


def test_the_version_is_that_of_the_jars():
    version = re.search(r"<version>(.*?)</version>", (ROOT / "pom.xml").read_text())[1]
    assert f'\nversion = "{version}"\n' in (ROOT / "python/pyproject.toml").read_text()


def test_what_java_stored_opens(version):
    deserializer = S4Deserializer(keyring=FIXTURES / f"version-{version}.keyring")
    for topic, key, value, record in rows(f"records-{version}.txt"):
        assert deserializer(bytes.fromhex(record), topic, key=bytes.fromhex(key)).hex() == value


def test_values_come_back_in_any_order_and_are_never_ordered(tmp_path, version):
    path, rng = save(tmp_path, keyring_text(NamedKey("k", version).line())), random.Random(1)
    serializer, deserializer = S4Serializer(keyring=path), S4Deserializer(keyring=path)
    values = [b"", b"\x80", bytes(32), b"\x80" + bytes(31), *map(rng.randbytes, range(300))]
    pairs = [(value, serializer(value, "t", partition=0)) for value in values]
    rng.shuffle(pairs)
    for value, record in pairs:
        assert (record[3], record[4]) == (version, _record.HAS_WINDOW | _record.TOPIC)
        assert deserializer(record, "t") == value


@pytest.mark.parametrize("value", [b"h\xc3\xa9", "hé", bytearray(b"h\xc3\xa9"), memoryview(b"xh\xc3\xa9")[1:]])
def test_text_and_all_kinds_of_bytes_go_in(keyring, value):
    record = S4Serializer(keyring=keyring)(value, "t")
    assert S4Deserializer(keyring=keyring)(memoryview(record), "t") == "hé".encode()


@pytest.mark.parametrize("value", [5, {"secret": 1}, ["secret"], "secret\ud800"])
def test_anything_else_is_refused_and_not_quoted(keyring, value):
    with pytest.raises(S4Error, match="misconfigured") as raised:
        S4Serializer(keyring=keyring)(value, "t")
    assert "secret" not in everything_in(raised.value)


def test_none_stays_none_without_a_call_to_the_inner_serde(keyring):
    for kind in S4Serializer, S4Deserializer:
        assert kind(lambda *_: 1 / 0, keyring=keyring)(None, "t") is None


def test_a_tombstone_from_the_inner_serializer_stays_one(keyring):
    assert S4Serializer(lambda *_: None, keyring=keyring)("gone", "t") is None


def test_no_flipped_bit_and_no_cut_gives_a_value(tmp_path, version):
    path = save(tmp_path, keyring_text(NamedKey("k", version).line()))
    serializer, deserializer = S4Serializer(keyring=path, schema_prefix="clear"), S4Deserializer(keyring=path)
    for record in serializer(FRAMED, "t"), serializer(FRAMED, "t"):
        for each in damaged(record):
            with pytest.raises(S4Error):
                deserializer(each, "t")


def test_the_inner_serde_gets_the_context_and_the_cluster_id(keyring):
    class Inner:
        def __call__(self, value, given):
            assert given is place
            return value + self.resolver()

        def set_cluster_id_resolver(self, resolver):
            self.resolver = resolver

    place = context()
    serializer, deserializer = S4Serializer(Inner(), keyring=keyring), S4Deserializer(Inner(), keyring=keyring)
    for each in serializer, deserializer, S4Serializer(keyring=keyring):
        each.set_cluster_id_resolver(lambda: b"!")
    assert deserializer(serializer(b"v", place), place) == b"v!!"


def test_only_the_header_with_a_schema_id_is_kept_from_the_inner_deserializer(keyring):
    headers = [("a", b"1"), ("__value_schema_id", b"2"), ("__key_schema_id", None), ("__value_schema_id", b"3")]
    place, record = context(headers=list(headers)), S4Serializer(keyring=keyring)(b"v", "t")
    seen = S4Deserializer(lambda _, given: (given.topic, given.field, given.headers), keyring=keyring)(record, place)
    assert (seen, place.headers) == (("t", "value", headers[::2]), headers)


@pytest.mark.parametrize("kind", [S4Serializer, S4Deserializer])
def test_the_inner_serdes_message_is_hidden_unless_asked_for(keyring, kind):
    value = b"4000 1234" if kind is S4Serializer else S4Serializer(keyring=keyring)(b"4000 1234", "t")
    with pytest.raises(S4Error, match=r"wrapped-serde: .*ValueError at .*test_serde.py:\d+") as hidden:
        kind(lambda data, _: int(data), keyring=keyring)(value, "t")
    assert "4000 1234" not in everything_in(hidden.value) + "".join(traceback.format_exception(hidden.value))
    with pytest.raises(S4Error, match="4000 1234") as shown:
        kind(lambda data, _: int(data), keyring=keyring, wrapped_errors="show")(value, "t")
    assert isinstance(shown.value.__cause__, ValueError)


@pytest.mark.parametrize("place", [None, "", context(topic=None), context(field="key")])
def test_a_record_key_or_an_unknown_topic_is_refused(keyring, place):
    for kind in S4Serializer, S4Deserializer:
        assert outcome(kind(keyring=keyring), b"v", place).outcome == "misconfigured"


def test_a_bound_value_opens_only_in_its_place(keyring):
    serializer = S4Serializer(keyring=keyring, bind=["topic", "key"])
    plain, strict = S4Deserializer(keyring=keyring), S4Deserializer(keyring=keyring, bind="key")
    record, keyless = serializer(b"v", "t", key="é"), serializer(b"v", "t", key=None)
    assert plain(record, "t", key="é".encode()) == strict(keyless, "t", key=None) == b"v"
    refused = [
        outcome(plain, record, "u", key="é"),
        outcome(plain, record, "t", key="e"),
        outcome(plain, keyless, "t", key=b""),
        outcome(plain, keyless, "t"),
        outcome(strict, S4Serializer(keyring=keyring)(b"v", "t"), "t", key=None),
    ]
    assert {each.outcome for each in refused} == {"not-authentic"}
    assert outcome(serializer, b"v", "t").outcome == outcome(strict, record, "t").outcome == "misconfigured"


def test_an_alias_serves_the_binding_and_the_patterns_and_does_not_chain(tmp_path):
    path = save(tmp_path, keyring_text(NamedKey("k").line("write", "orders")))
    record = S4Serializer(keyring=path, bind="topic")(b"v", "orders")
    deserializer = S4Deserializer(keyring=path, topic_aliases={"east": "orders", "far": "east"})
    assert deserializer(record, "east") == b"v"
    assert outcome(deserializer, record, "far").outcome == "unknown-key"


def test_accept_passes_plaintext_but_no_damaged_record(keyring):
    deserializer = S4Deserializer(lambda data, _: data.upper(), keyring=keyring, plaintext="accept")
    assert deserializer(b"plain", "t") == b"PLAIN"
    assert outcome(deserializer, S4Serializer(keyring=keyring)(b"v", "t")[:-1], "t").outcome == "malformed"


@pytest.mark.parametrize(
    ("topic", "compression", "value", "compressed"),
    [
        ("orders", "auto", ORDER, True),
        ("orders", "none", ORDER, False),
        ("orders", "auto", b"a" * 31, False),
        ("clicks", "auto", ORDER, False),
        ("clicks", "zstd", ORDER, True),
        ("clicks", "zstd", random.Random(1).randbytes(200), False),
    ],
    ids=range(6),
)
def test_a_value_is_compressed_if_asked_for_and_a_block_is_saved(topic, compression, value, compressed):
    path = FIXTURES / "version-2.keyring"
    record = S4Serializer(keyring=path, compression=compression)(value, topic)
    assert bool(record[4] & _record.COMPRESSED) == compressed
    assert S4Deserializer(keyring=path)(record, topic) == value


def test_format_1_does_not_compress_and_warns_once(tmp_path, caplog):
    serializer = S4Serializer(keyring=save(tmp_path, keyring_text(NamedKey("k", 1).line())), compression="zstd")
    assert [serializer(ORDER, "t")[4] for _ in range(2)] == [_record.HAS_WINDOW | _record.TOPIC] * 2
    assert [(r.levelno, "cannot compress" in r.message) for r in caplog.records] == [(logging.WARNING, True)]


def test_the_schema_id_is_readable_only_if_asked_for(keyring):
    hidden, clear = (S4Serializer(keyring=keyring, schema_prefix=how)(FRAMED, "t") for how in ("encrypt", "clear"))
    assert (hidden[:3], clear[:8]) == (_record.MAGIC, FRAMED[:5] + _record.MAGIC)
    assert S4Deserializer(keyring=keyring)(clear, "t") == FRAMED


@pytest.mark.parametrize(
    ("value", "headers", "expected"),
    [
        (b"secret", None, "misconfigured"),
        (b"\0sec", None, "misconfigured"),
        (FRAMED, [("__value_schema_id", b"1")], "misconfigured"),
        (FRAMED, {"apicurio.value.globalId": b"1"}, "misconfigured"),
        (FRAMED, {"content-type": b"avro/binary+1"}, "misconfigured"),
        (FRAMED, [("__key_schema_id", b"1"), ("content-type", None)], "ok"),
    ],
)
def test_only_a_framed_value_may_show_its_first_bytes(keyring, value, headers, expected):
    serializer = S4Serializer(keyring=keyring, schema_prefix="clear")
    assert outcome(serializer, value, context(headers=headers)).outcome == expected


def test_a_value_past_the_limit_is_refused_both_ways():
    path, most = FIXTURES / "version-2.keyring", bytes(128 << 20)
    serializer, deserializer = S4Serializer(keyring=path), S4Deserializer(keyring=path)
    assert deserializer(serializer(most, "orders"), "orders") == most
    assert outcome(serializer, most + b"\0", "orders").outcome == "too-large"
    assert outcome(deserializer, serializer(b"", "t") + most + bytes(32), "t").outcome == "too-large"


async def later(value, _):
    return value


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (S4Serializer, {"compression": "lz4"}),
        (S4Serializer, {"schema_prefix": True}),
        (S4Serializer, {"bind": ["partition"]}),
        (S4Serializer, {"bind": True}),
        (S4Serializer, {"bind": ["none", "key"]}),
        (S4Serializer, {"plain_topics": "clicks,views"}),
        (S4Serializer, {"plain_topics": [""]}),
        (S4Deserializer, {"plain_topics": None}),
        (S4Serializer, {"headers": "user-id,email"}),
        (S4Serializer, {"headers": ["user-id", " email"]}),
        (S4Serializer, {"headers": [""]}),
        (S4Serializer, {"headers": ["a\0"]}),
        (S4Serializer, {"headers": ["\ud800"]}),
        (S4Serializer, {"headers": {"user-id": "alice"}}),
        (S4Deserializer, {"headers": [b"user-id"]}),
        (S4KeySerializer, {"topic_aliases": "a=b"}),
        (S4KeyDeserializer, {"schema_id_header": True}),
        (S4Serializer, {"inner": "s4.keyring"}),
        (S4Serializer, {"inner": SimpleNamespace}),
        (S4Serializer, {"inner": later}),
        (S4Serializer, {"keyring_reload_ms": 5}),
        (S4Serializer, {"kms": later}),
        (S4Serializer, {"kms": {}}),
        (S4Serializer, {"kms": {"memory:main": later}}),
        (S4Serializer, {"kms": {1: print}}),
        (S4Deserializer, {"kms_recheck_ms": "5"}),
        (S4Deserializer, {"plaintext": "accept", "bind": "topic"}),
        (S4Deserializer, {"topic_aliases": "a=b"}),
        (S4Deserializer, {"wrapped_errors": "all"}),
        (S4Deserializer, {"fields": []}),
        (S4Deserializer, {"fields": [1]}),
        (S4Deserializer, {"fields_envelope": "yes"}),
        (S4Deserializer, {"schema_id_header": True}),
        (S4Deserializer, {"fields_sealed": "*"}),
        (S4Deserializer, {"fields_sealed": "a", "fields": "`a`"}),
        (S4Deserializer, {"fields_sealed": "a.b.c", "fields": "a"}),
        (S4Deserializer, {"fields_sealed": ["*", "b"], "fields": "a"}),
        (S4Deserializer, {"fields_aliases": {"a": "b"}}),
        (S4Deserializer, {"fields_aliases": "a=b", "fields": "a"}),
        (S4Deserializer, {"fields_aliases": {"a": "b,c"}, "fields": "a"}),
        (S4Deserializer, {"fields_aliases": {"a": "b", "`a`": "c"}, "fields": "a"}),
    ],
)
def test_a_wrong_option_is_named(keyring, kind, options):
    with pytest.raises(S4ConfigError, match=next(iter(options))):
        kind(keyring=keyring, **options)
