"""Whose key a record is sealed under, and what a reader makes of an erased one."""

import enum
import json
import uuid

import pytest

from s4sigma import S4ConfigError, S4Deserializer, S4Error, S4KeySerializer, S4Serializer, _frame, _record
from stores import FileStore
from support import NamedKey, alone, b64, context, everything_in, keyring_text, layered, outcome, save

KEY = NamedKey("main", 3)
ID = uuid.UUID("0A0B0C0D-0000-4000-8000-00000000000F")


@pytest.fixture
def store(tmp_path):
    return FileStore(tmp_path / "people.db")


@pytest.fixture
def options(tmp_path, store):
    keyring = save(tmp_path, keyring_text(KEY.line(), NamedKey("old").line("write", "old")))
    return {"keyring": keyring, "person_store": store.url}


def send(options, key):
    """As a client does, with a key serializer whose bytes are no name."""
    keys, given = S4KeySerializer(lambda *_: b"\xff", keyring=options["keyring"]), context(field="key")
    keys(key, given)
    assert "alice" not in repr(given)
    given.field = "value"
    return S4Serializer(**options, person="key")(b"v", given)


class Number(enum.IntEnum):
    SEVEN = 7


class Text(str, enum.Enum):
    ALICE = "alice"


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("  Alice B ", "Alice B"),
        ("\u00a0e\u0301", "\u00a0e\u0301"),
        (bytearray("Zoë ".encode()), "Zoë"),
        (-42, "-42"),
        (Number.SEVEN, "7"),
        (Text.ALICE, "alice"),
        (ID, "0a0b0c0d-0000-4000-8000-00000000000f"),
        (" " + "é" * 512, "é" * 512),
    ],
    ids=range(8),
)
def test_the_record_key_names_the_person_as_the_application_gave_it(store, options, key, name):
    record = send(options, key)
    assert S4Deserializer(**options)(record, "t") == b"v"
    store.erase(name)
    assert outcome(S4Deserializer(**options), record, "t").outcome == "erased"


NO_NAMES = [None, "", "  ", "alice\n", "alice\x85", "\ufeffalice", "alice\ud800", b"alice\xff", "alice" + "é" * 510]


@pytest.mark.parametrize("key", [*NO_NAMES, True, 1.0, {"alice": 1}, 10**5000], ids=range(13))
def test_what_is_no_name_is_refused_and_not_shown(store, options, key):
    with pytest.raises(S4Error, match=r"no-person: Topic t\. The record key") as raised:
        send(options, key)
    assert "alice" not in everything_in(raised.value)
    assert (raised.value.retriable, store.count()) == (False, 0)


def test_a_header_names_one_person(store, options):
    seal = S4Serializer(**options, person="header:user").record
    twice = [[("user", "a"), ("user", second)] for second in ("b", None)]
    for headers in None, [("User", "a")], [("user", None)], *twice:
        assert outcome(seal, "t", "k", b"v", headers).outcome == "no-person"
    seal("t", "k", b"v", [("user", "alice"), ("user", b"alice")])
    assert (store.knows("alice"), store.count()) == (True, 1)


@pytest.mark.parametrize("person", ["key", "header:user"])
def test_a_call_that_cannot_see_the_person_is_misconfigured_unless_it_needs_none(options, person):
    seal = S4Serializer(**options, person=person, plain_topics="clicks")
    assert outcome(seal, b"v", "t").outcome == "misconfigured"
    assert (seal(b"v", "clicks"), seal(None, "t")) == (b"v", None)
    assert outcome(seal, b"v", context(headers={"user": "alice"}), key="alice").outcome == "ok"


def test_an_older_key_seals_for_nobody(store, options):
    result = outcome(S4Serializer(**options, person="key").record, "old", "alice", b"v", None)
    assert (result.outcome, "--format 3" in result.message, store.count()) == ("misconfigured", True, 0)


def test_none_seals_under_the_topics_key_and_asks_no_store(store, options):
    store.path.unlink()
    record = S4Serializer(**options, person="none")(b"v", "t")
    assert S4Deserializer(keyring=options["keyring"])(record, "t") == b"v"


def test_a_tombstone_needs_no_person_and_outlasts_an_erasure(store, options):
    options["headers"] = ["mail"]
    seal = S4Serializer(**options, person="header:user").record
    assert seal("t", "k", None, [("user", "alice"), ("mail", None)]).value is None
    nobodys = seal("t", "k", None, [("mail", b"m")])
    assert store.count() == 0
    hers, value = (seal("t", "k", each, [("user", b"alice"), ("mail", b"m")]) for each in (None, b"v"))
    assert S4Deserializer(**options).record("t", *hers).headers == [("user", b"alice"), ("mail", b"m")]
    store.erase("alice")
    unseal = S4Deserializer(**options).record
    assert unseal("t", *nobodys) == (b"k", None, [("mail", b"m")])
    assert unseal("t", *hers) == (b"k", None, [("user", b"alice"), ("mail", None)])
    assert outcome(unseal, "t", *value).outcome == "erased"


def test_the_longer_label_counts_in_whether_a_frame_saves_a_block(options):
    seal, differ = S4Serializer(**options, person="key", compression="zstd"), set()
    for value in map(bytes, range(80)):
        frame = len(_frame.compress(KEY, value))
        saves, otherwise = ((frame + around) // 32 < (len(value) + around) // 32 for around in (33, 25))
        assert bool(seal(value, "t", key="alice")[4] & _record.COMPRESSED) == saves
        differ.add(saves != otherwise)
    assert differ == {True, False}


@pytest.mark.parametrize(
    ("change", "fix"),
    [
        ({}, 'Add person="key"'),
        ({"person": "key", "person_store": None}, "needs person_store="),
        ({"person": "field:id"}, "seals no fields"),
        *(({"person": each}, "takes only") for each in ("alice", "header:", "header: alice", "", 7)),
    ],
)
def test_a_writer_whose_records_could_not_be_erased_is_refused(options, change, fix):
    with pytest.raises(S4ConfigError, match=fix) as raised:
        S4Serializer(**options | change)
    assert "alice" not in everything_in(raised.value)


@pytest.fixture
def erased(store, options):
    """A field at the path 'a' of a person who was erased."""
    person = S4Serializer(**options, person="key")._people.named(b"alice")
    store.erase("alice")
    return b64(alone(KEY, bytes(16), layered(b"", person=person), items=_record.item(4, b"a")))


def array(items, optional):
    return {"type": "array", "optional": optional, "items": items}


REQUIRED, OPTIONAL = ({"type": "string", "optional": optional} for optional in (False, True))


@pytest.mark.parametrize(
    ("schema", "depth", "expected"),
    [
        (OPTIONAL | {"default": "x"}, 0, None),
        (REQUIRED | {"default": "x"}, 0, "erased"),
        (array(OPTIONAL, False), 1, [None, None]),
        (array(OPTIONAL | {"default": "x"}, True), 1, None),
        (array(REQUIRED, True), 1, None),
        (array(REQUIRED, False), 1, "erased"),
        (array(array(REQUIRED, True), False), 2, [None, None]),
    ],
)
def test_an_erased_field_is_null_where_its_schema_allows(options, erased, schema, depth, expected):
    value = [erased, [erased] * 2, [[erased] * 2] * 2][depth]
    envelope = {"schema": {"type": "struct", "fields": [schema | {"field": "a"}]}, "payload": {"a": value, "b": 1}}
    result = outcome(S4Deserializer(**options, fields="a"), json.dumps(envelope), "t")
    if expected == "erased":
        assert result.outcome == "erased"
    else:
        opened = json.loads(result.value)
        assert (opened["payload"], "default" in opened["schema"]["fields"][0]) == ({"a": expected, "b": 1}, False)


def test_an_erased_field_costs_its_record_only_if_the_inner_serde_takes_no_null(options, erased):
    def read(inner):
        return outcome(S4Deserializer(inner, **options, fields="a"), json.dumps({"a": erased, "b": 1}), "t")

    def registry_is_down(data, _):
        raise ConnectionError

    assert read(lambda data, _: json.loads(data)).value == {"a": None, "b": 1}
    assert read(lambda data, _: json.loads(data)["a"]).outcome == "erased"
    assert read(lambda data, _: json.loads(data)["a"].lower()).outcome == "erased"
    assert read(registry_is_down).outcome == "wrapped-serde"


@pytest.mark.parametrize("answer", [b"<h1>Bad gateway</h1>", b"<h1>\xe9chec</h1>", b'{"error": 502}'])
def test_a_registrys_error_page_is_no_erasure(options, erased, answer):
    unseal = S4Deserializer(lambda data, _: json.loads(answer)["schema"], **options, fields="a")
    assert outcome(unseal, json.dumps({"a": erased, "b": 1}), "t").outcome == "wrapped-serde"
