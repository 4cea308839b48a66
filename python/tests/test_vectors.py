"""The vectors that pin the formats, read from where the Java tests read them."""

import hashlib
import json
import os

import pytest
import zstandard

from java import ROOT
from s4sigma import S4ConfigError, S4Deserializer, S4KeyDeserializer, S4KeySerializer, _record
from s4sigma._key import derive
from s4sigma._keyring import Keyring
from s4sigma._keys import Keys
from s4sigma._patterns import Patterns
from s4sigma._people import PersonalKey, id_of
from s4sigma._pmac import Pmac
from s4sigma._reader import Reader
from s4sigma._writer import Session, seal_alone
from support import AnySession, MemoryPeople, NamedKey, NamedSecret, alone, keyring_text, layered, outcome, save

ONE, TWO, THREE = (
    json.loads((ROOT / f"cipher/src/test/resources/vectors/format-{n}.json").read_text()) for n in (1, 2, 3)
)
unhex = bytes.fromhex
KEYS = [{"one": NamedKey(unhex(ONE["key"]), 1)}] + [
    {name: NamedKey(unhex(file["secret"]), k["format"], unhex(k["dictionary"])) for name, k in file["keys"].items()}
    for file in (TWO, THREE)
]
PEOPLE = {unhex(key_id): secret and unhex(secret) for key_id, secret in THREE["people"].items()}
SECRET = NamedSecret(unhex(THREE["secret"]))


def each(section):
    """The cases of that section in every file, each with its file's keys."""
    files = zip((1, 2, 3), (ONE, TWO, THREE), KEYS, strict=True)
    cases = [
        pytest.param(case, keys, id=f"{n}: {case.get('name', '')}")
        for n, file, keys in files
        for case in file.get(section, ())
    ]
    return pytest.mark.parametrize(("case", "keys"), cases)


def person(case):
    return PersonalKey(unhex(case["person"]), PEOPLE[unhex(case["person"])]) if "person" in case else None


def record_key(case):
    given = case.get("recordKey", ...)
    return unhex(given) if isinstance(given, str) else given


def last_items(case):
    field = _record.item(4, case["field"].encode()) if case.get("field") else b""
    extra = _record.item(5, unhex(case["extra"])) if case.get("extra") else b""
    return field + extra + (_record.item(6, case["header"].encode()) if case.get("header") else b"")


def context(case, flags):
    items = _record.bindings(flags, case.get("topic"), record_key(case)) + last_items(case)
    return unhex(case.get("prefix", "")), items


def test_keys_are_derived_as_given():
    assert KEYS[0]["one"].derived.hex() == ONE["derived"]
    for file, keys in (TWO, KEYS[1]), (THREE, KEYS[2]):
        assert {n: k.derived.hex() for n, k in keys.items()} == {n: k["derived"] for n, k in file["keys"].items()}
    assert derive(SECRET.secret, b"s4sigma/3 record keys", 72).hex() == THREE["recordKeys"]["derived"]
    assert [id_of(secret) == key_id for key_id, secret in PEOPLE.items() if secret] == [True, True, False]


@each("write")
def test_sessions_give_these_records(case, keys, monkeypatch):
    key, session_id, s = keys[case.get("key", "one")], unhex(case["sessionId"]), unhex(case["initialState"])
    # The package's own writer has only the default mode. The other one is made of the same parts.
    ours, any_mode = Session(key, session_id + s), AnySession(key, session_id, s)
    for record in case["records"]:
        flags, (prefix, items) = record["flags"], context(case, record["flags"])
        payload = unhex(record["payload"]) if "payload" in record else unhex(record["value"]).removeprefix(prefix)
        monkeypatch.setattr(os, "urandom", {8: unhex(record.get("salt", ""))}.get)
        padded = layered(payload, case["minBlocks"], person(record))
        assert any_mode.seal(padded, flags, prefix, items).hex() == record["record"]
        if case["minBlocks"] == 1:
            assert ours.seal(payload, flags, prefix, items, person(record)).hex() == record["record"]
        any_mode.sequence = max(any_mode.sequence, case.get("firstSequence", 0))
        ours.next = any_mode.sequence, *ours.next[1:]


@each("alone")
def test_records_that_stand_alone(case, keys, tmp_path, monkeypatch):
    key, (prefix, items), payload = keys[case["key"]], context(case, case["flags"]), unhex(case["payload"])
    r, record = unhex(case["r"]), unhex(case["record"])
    assert alone(key, r, layered(payload, 1, person(case)), case["flags"], prefix, items) == record
    opener = reader(tmp_path, [key], MemoryPeople(PEOPLE))
    opened = opener.open(record, case.get("topic", "t"), record_key(case), last_items(case))
    if key.version == 3:  # The package's own writer makes such records for headers.
        monkeypatch.setattr(os, "urandom", {16: r}.get)
        assert prefix + seal_alone(key, payload, case["flags"], _record.context(prefix, items), person(case)) == record
    if case["flags"] & _record.COMPRESSED:
        dictionary = zstandard.ZstdCompressionDict(key.dictionary) if key.dictionary else None
        payload = zstandard.ZstdDecompressor(dictionary).decompress(zstandard.FRAME_HEADER + payload)
    assert opened == prefix + payload


def reader(folder, keys, people):
    path = save(folder, keyring_text(*(key.line("read") for key in keys)))
    return Reader(Keys(path, 5000, {}, 5000, None, False), 0, {}, Patterns([]), people)


@each("read")
def test_a_reader_has_these_outcomes(case, keys, tmp_path):
    people = MemoryPeople(PEOPLE)
    opener = reader(tmp_path, map(keys.get, case.get("keys", ["one"])), people if case.get("store", True) else None)
    for step in case["steps"]:
        people.down = step.get("down", False)
        if "erase" in step:
            people[unhex(step["erase"])] = None
        result = outcome(opener.open, unhex(step["record"]), case.get("topic", "t"), record_key(case), last_items(case))
        assert result.outcome == step["outcome"]
        if "valueSha256" in step:
            assert hashlib.sha256(result.value).hexdigest() == step["valueSha256"]
        elif result.outcome == "ok":
            assert result.value.hex() == step["value"]


@each("keyrings")
def test_keyrings_give_these_ids(case, keys, tmp_path):
    if case["ids"] is None:
        with pytest.raises(S4ConfigError, match=r"Line \d"):
            S4Deserializer(keyring=save(tmp_path, case["text"]))
    else:
        keyring = Keyring(case["text"])
        assert [key_id.hex() for key_id in (*keyring.entries, *keyring.hidden)] == case["ids"]


def test_record_keys_are_stored_and_refused_as_given(tmp_path):
    path = save(tmp_path, keyring_text(SECRET.line("t")))
    hide, reveal = S4KeySerializer(keyring=path), S4KeyDeserializer(keyring=path)
    for case in THREE["recordKeys"]["stored"]:
        assert hide(unhex(case["plain"]), "t").hex() == case["stored"]
        assert reveal(unhex(case["stored"]), "t").hex() == case["plain"]
    for case in THREE["recordKeys"]["refused"]:
        assert outcome(reveal, unhex(case["stored"]), "t").outcome == case["outcome"], case["name"]


@pytest.mark.parametrize(
    ("key", "data", "tag"),
    [
        (bytes(range(32)), b"", "e620f52fe75bbe87ab758c0624943d8b"),
        (bytes(range(32)), bytes(range(3)), "ffe124cc152cfb2bf1ef5409333c1c9a"),
        (bytes(range(32)), bytes(range(16)), "853fdbf3f91dcd36380d698a64770bab"),
        (bytes(range(32)), bytes(range(20)), "7711395fbe9dec19861aeb96e052cd1b"),
        (bytes(range(32)), bytes(range(32)), "08fa25c28678c84d383130653e77f4c0"),
        (bytes(range(32)), bytes(range(34)), "edd8a05f4b66761f9eee4feb4ed0c3a1"),
        (bytes(range(32)), bytes(1000), "69aa77f231eb0cdff960f5561d29a96e"),
        (bytes(32), bytes(range(16)), "5aa467a27dd485789261efd47b7f5c11"),
    ],
    ids=range(8),
)
def test_pmac_gives_the_tags_of_its_authors_and_ours_for_an_odd_l(key, data, tag):
    assert Pmac(key).tag(data).hex() == tag
