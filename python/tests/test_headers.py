"""Sealed headers. interop/test_hidden.py has them in real clients."""

import copy
import enum

import pytest

from s4sigma import S4Deserializer, S4Error, S4KeyDeserializer, S4KeySerializer, S4Serializer, _record
from support import FIXTURES, NamedKey, context, damaged, everything_in, keyring_text, outcome, rows, save

NAMES = ["user-id", "größe"]
HEADERS = [("user-id", b"alice"), ("trace", b"7"), ("user-id", None), ("größe", b""), ("User-Id", b"x")]
HEADERS += [("user-id", b"alice"), ("größe", _record.MAGIC + b"\3 only starts like a record")]


@pytest.fixture
def path(tmp_path):
    return save(tmp_path, keyring_text(NamedKey("main", 3).line(), NamedKey("old").line("write", "old")))


@pytest.fixture
def seal(path):
    return S4Serializer(keyring=path, headers=NAMES, compression="zstd").record


@pytest.fixture
def unseal(path):
    return S4Deserializer(keyring=path, headers=NAMES).record


@pytest.mark.parametrize(("key", "value"), [(b"k", b"v"), (b"k", None), (None, b"v"), (b"", None)])
def test_each_named_header_is_sealed_in_its_place_and_the_others_stay(seal, unseal, key, value):
    record = seal("t", key, value, HEADERS)
    assert [name for name, _ in record.headers] == [name for name, _ in HEADERS]
    changed = [stored for stored, given in zip(record.headers, HEADERS, strict=True) if stored != given]
    assert [stored[:5] for _, stored in changed] == [_record.MAGIC + bytes([3, _record.ALONE | _record.TOPIC])] * 4
    assert len(set(changed)) == 4
    assert unseal("t", *record) == (key, value, HEADERS)


@pytest.mark.parametrize("headers", [[("user-id", "é" * 99)], {"user-id": "é" * 99}, (["user-id", "é" * 99],)])
def test_the_callers_headers_are_left_as_they_are_and_can_be_sent_again(seal, unseal, headers):
    before = copy.deepcopy(headers)
    for topic in "t", "t", "u":
        record = seal(topic, b"k", b"v", headers)
        stored = list(record.headers)
        assert unseal(topic, *record).headers == [("user-id", "é".encode() * 99)]
        assert (headers, record.headers, stored[0][1][4] & _record.COMPRESSED) == (before, stored, 0)


@pytest.mark.parametrize("topic", ["t", "u"])
def test_a_sealed_header_is_never_sealed_again(seal, topic):
    with pytest.raises(S4Error, match=r"misconfigured: .*Header 'user-id'. It is sealed already"):
        seal(topic, b"k", b"v", seal("t", b"k", b"v", HEADERS).headers)


def test_what_java_stored_opens():
    for topic, key, name, value, record in rows("headers-3.txt"):
        unseal = S4Deserializer(keyring=FIXTURES / "version-3.keyring", headers=[name]).record
        assert unseal(topic, bytes.fromhex(key), None, {name: bytes.fromhex(record)}).headers == [
            (name, bytes.fromhex(value))
        ]


def test_a_record_with_neither_key_nor_value_may_have_no_named_header(seal):
    assert outcome(seal, "t", None, None, {"user-id": b""}).outcome == "misconfigured"
    assert seal("t", None, None, HEADERS[1:3]).headers == HEADERS[1:3]


def test_an_older_key_fails_only_when_there_is_a_header_to_seal(seal):
    assert "misconfigured: Topic old. Header 'user-id'" in outcome(seal, "old", b"k", None, HEADERS).message
    assert seal("old", b"k", b"v", HEADERS[1:3]).value[3] == 2


@pytest.mark.parametrize(("bind", "flags"), [("none", 0), ((), 4), ("key", 12)])
def test_a_header_is_bound_as_the_value_is(path, unseal, bind, flags):
    key, value, [header] = S4Serializer(keyring=path, headers=NAMES, bind=bind).record("t", b"k", b"v", HEADERS[:1])
    assert header[1][4] & 12 == value[4] & 12 == flags
    assert unseal("t-dlt", key, None, [header]).headers == HEADERS[:1]
    strict = S4Deserializer(keyring=path, headers=NAMES, bind="key").record
    moved = [(unseal, "u", key), (unseal, "t", b"other"), (strict, "t", key)]
    opens = [outcome(reader, topic, key, None, [header]).outcome == "ok" for reader, topic, key in moved]
    assert opens == [not flags, flags < 12, flags == 12]


def test_a_header_is_no_value_and_no_other_header(seal, unseal):
    key, value, [(name, sealed)] = seal("t", b"k", b"v", HEADERS[:1])
    swapped = [(sealed, []), (value, [(name, value)]), (value, [("größe", sealed)])]
    assert {outcome(unseal, "t", key, *each).outcome for each in swapped} == {"not-authentic"}


def test_no_flipped_bit_and_no_cut_gives_a_header(seal, unseal):
    [(name, sealed)] = seal("t", b"k", None, HEADERS[:1]).headers
    assert "ok" not in {outcome(unseal, "t", b"k", None, [(name, each)]).outcome for each in damaged(sealed)}


def test_a_plain_header_is_refused_and_not_quoted(unseal):
    with pytest.raises(S4Error, match=r"not-encrypted: .*Header 'user-id'") as raised:
        unseal("t", b"k", None, HEADERS)
    assert "alice" not in everything_in(raised.value)


def test_a_plain_topic_has_plain_headers_and_its_reader_takes_both_kinds(path, seal):
    plain = S4Serializer(keyring=path, headers=NAMES, plain_topics="t").record("t", None, None, HEADERS[:1]).headers
    assert plain == HEADERS[:1]
    for options in {"plain_topics": "t"}, {"plaintext": "accept"}:
        unseal = S4Deserializer(keyring=path, headers=NAMES, **options).record
        assert unseal("t", b"k", None, plain + seal("t", b"k", None, plain).headers).headers == plain * 2


class Name(str, enum.Enum):
    USER = "user-id"


@pytest.mark.parametrize(
    "header",
    [(b"user-id", b"alice"), ("user-id\0", b"alice"), (Name.USER, b"alice"), ("user-id", ["alice"]), "alice", ("a",)],
)
def test_a_header_that_a_client_might_send_plain_is_refused(seal, header):
    with pytest.raises(S4Error, match="misconfigured") as raised:
        seal("t", b"k", b"v", [header])
    assert "alice" not in everything_in(raised.value)


@pytest.mark.parametrize("kinds", [(S4KeySerializer, S4Serializer), (S4KeyDeserializer, S4Deserializer)])
@pytest.mark.parametrize("headers", [None, [], list(HEADERS), dict(HEADERS)])
@pytest.mark.parametrize("value", [b"v", None])
def test_a_call_that_cannot_replace_the_headers_is_refused(path, kinds, headers, value):
    serde, place, before = kinds[1](keyring=path, headers=NAMES), context("t", "none", headers), copy.copy(headers)
    kinds[0](keyring=path)(b"k", place)
    for each in place, "t":
        assert "record()" in outcome(serde, value, each, key=b"k").message
    assert headers == before


def test_the_inner_serdes_see_and_add_plain_headers(path):
    def add(value, given):
        given.headers.append(("größe", b"L"))
        return value

    place = context(headers=[])
    record = S4Serializer(add, keyring=path, headers=NAMES).record(place, b"k", b"v", place.headers)
    forgotten = outcome(S4Serializer(add, keyring=path).record, context(headers=[]), b"k", b"v", [])
    assert "Pass context.headers" in forgotten.message
    unseal = S4Deserializer(lambda _, given: given.headers, keyring=path, headers=NAMES).record
    assert unseal(context(headers=record.headers), *record).value == [("größe", b"L")]


def test_a_record_prints_nothing_of_itself(seal, unseal):
    assert "alice" not in f"{unseal('t', *seal('t', 'alice', 'alice', HEADERS))}"
