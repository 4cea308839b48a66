"""The vectors that pin both formats, read from where the Java tests read them."""

import hashlib
import json

import pytest
import zstandard

from java import ROOT
from s4sigma import S4ConfigError, S4Deserializer, _record
from s4sigma._keyring import Keyring
from s4sigma._keys import Keys
from s4sigma._patterns import Patterns
from s4sigma._pmac import Pmac
from s4sigma._reader import Reader
from s4sigma._writer import Session
from support import AnySession, NamedKey, alone, keyring_text, outcome, pad, save

ONE, TWO = (json.loads((ROOT / f"cipher/src/test/resources/vectors/format-{n}.json").read_text()) for n in (1, 2))
unhex = bytes.fromhex
KEYS = {name: NamedKey(unhex(TWO["secret"]), k["format"], unhex(k["dictionary"])) for name, k in TWO["keys"].items()}
KEYS["one"] = NamedKey(unhex(ONE["key"]), 1)


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=[case.get("name", "") for case in cases])


def record_key(case):
    given = case.get("recordKey", ...)
    return unhex(given) if isinstance(given, str) else given


def last_items(case):
    field = _record.item(4, case["field"].encode()) if case.get("field") else b""
    return field + (_record.item(5, unhex(case["extra"])) if case.get("extra") else b"")


def context(case, flags):
    items = _record.bindings(flags, case.get("topic"), record_key(case)) + last_items(case)
    return unhex(case.get("prefix", "")), items


def test_keys_are_derived_as_given():
    assert KEYS["one"].derived.hex() == ONE["derived"]
    assert {name: KEYS[name].derived.hex() for name in TWO["keys"]} == {n: k["derived"] for n, k in TWO["keys"].items()}


@each(ONE["write"] + TWO["write"])
def test_sessions_give_these_records(case):
    key, session_id, s = KEYS[case.get("key", "one")], unhex(case["sessionId"]), unhex(case["initialState"])
    # The package's own writer has only the default mode. The other one is made of the same parts.
    ours, any_mode = Session(key, session_id + s), AnySession(key, session_id, s)
    for record in case["records"]:
        flags, (prefix, items) = record["flags"], context(case, record["flags"])
        payload = unhex(record["payload"]) if "payload" in record else unhex(record["value"]).removeprefix(prefix)
        assert any_mode.seal(pad(payload, case["minBlocks"]), flags, prefix, items).hex() == record["record"]
        if case["minBlocks"] == 1:
            assert ours.seal(payload, flags, prefix, items).hex() == record["record"]


@each(TWO["alone"])
def test_records_that_stand_alone(case, tmp_path):
    key, (prefix, items), payload = KEYS[case["key"]], context(case, case["flags"]), unhex(case["payload"])
    assert alone(key, unhex(case["r"]), pad(payload), case["flags"], prefix, items).hex() == case["record"]
    opened = reader(tmp_path, [case["key"]]).open(unhex(case["record"]), case.get("topic", "t"), ..., last_items(case))
    if case["flags"] & _record.COMPRESSED:
        dictionary = zstandard.ZstdCompressionDict(key.dictionary) if key.dictionary else None
        payload = zstandard.ZstdDecompressor(dictionary).decompress(zstandard.FRAME_HEADER + payload)
    assert opened == prefix + payload


def reader(folder, names):
    path = save(folder, keyring_text(*(KEYS[name].line("read") for name in names)))
    return Reader(Keys(path, 5000, {}, 5000, None, False), 0, {}, Patterns([]))


@each(ONE["read"] + TWO["read"])
def test_a_reader_has_these_outcomes(case, tmp_path):
    opener = reader(tmp_path, case.get("keys", ["one"]))
    for step in case["steps"]:
        result = outcome(opener.open, unhex(step["record"]), case.get("topic", "t"), record_key(case), last_items(case))
        assert result.outcome == step["outcome"]
        if "valueSha256" in step:
            assert hashlib.sha256(result.value).hexdigest() == step["valueSha256"]
        elif result.outcome == "ok":
            assert result.value.hex() == step["value"]


@each(TWO["keyrings"])
def test_keyrings_give_these_ids(case, tmp_path):
    if case["ids"] is None:
        with pytest.raises(S4ConfigError, match=r"Line \d"):
            S4Deserializer(keyring=save(tmp_path, case["text"]))
    else:
        assert [key_id.hex() for key_id in Keyring(case["text"]).entries] == case["ids"]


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
