"""Encrypted fields in JSON. interop/test_differential.py compares random ones with Java."""

import json
import tracemalloc

import pytest

from java import ROOT
from s4sigma import S4ConfigError, S4Deserializer, S4Error, _frame, _json, _keys, _record
from support import FIELD_FIXTURES, AnySession, MemoryKms, NamedKey, alone, b64, keyring_text, lock, outcome, pad, save

KEY = NamedKey("main")
HI = bytes.fromhex("01 02 08 01 01 02 68 69")


def field(plaintext, path="a"):
    return b64(alone(KEY, bytes(16), pad(plaintext), items=_record.item(4, path.encode())))


@pytest.fixture
def fixture_keyring(tmp_path):
    """The keys of the fixtures in connect-smt and fields."""
    secret = bytes(range(1, 33))
    with_dictionary = (FIELD_FIXTURES / "format-2/dictionary.keyring").read_text().splitlines()[1:-1]
    return save(tmp_path, keyring_text(*(NamedKey(secret, v).line("read") for v in (1, 2)), *with_dictionary))


def test_what_the_field_serde_stored_opens(fixture_keyring):
    folder = ROOT / "fields/src/test/resources/fixtures/fields-1"
    plain, sealed = ((folder / name).read_bytes().splitlines() for name in ("plain.jsonl", "sealed.jsonl"))
    deserializer = S4Deserializer(keyring=fixture_keyring, fields=["a", "b.c"])
    assert deserializer(sealed[0], "orders") == plain[0]
    assert json.loads(deserializer(sealed[1], "orders")) == json.loads(plain[1].replace(b'"default":3,', b""))


def test_what_the_field_serde_bound_to_a_record_key_opens(fixture_keyring):
    folder = ROOT / "fields/src/test/resources/fixtures/fields-1"
    deserializer = S4Deserializer(keyring=fixture_keyring, fields=["a", "b.c"], bind=["topic", "key"])
    opened = deserializer((folder / "sealed-bound.json").read_bytes(), "orders", key="alice")
    assert opened == (folder / "plain.jsonl").read_bytes().splitlines()[0]


@pytest.mark.parametrize("folder", ["", "format-2"])
@pytest.mark.parametrize("name", ["base64", "bytes-bound-to-topic"])
def test_what_connect_stored_opens_with_its_types(fixture_keyring, folder, name):
    deserializer = S4Deserializer(keyring=fixture_keyring, fields="all, items.`card.no`, none")
    opened = json.loads(deserializer((FIELD_FIXTURES / folder / f"{name}.json").read_bytes(), "orders"))
    assert opened["payload"]["all"] == {
        "int8": -128,
        "int16": 300,
        "int32": -7,
        "int64": 2**63 - 1,
        "float32": 1.5,
        "float64": -0.0,
        "boolean": True,
        "string": "Zoë 漢 😀",
        "bytes": "AP8=",
        "array": [1, None],
        "map": [[4, "four"]],
        "empty": {},
        "decimal": "/h3G",
        "timestamp": 1700000000123,
        "date": 1,
        "time": 3600000,
    }
    every, _, none = opened["schema"]["fields"]
    assert (every["name"], len(every["fields"]), every["field"]) == ("every.Type", 16, "all")
    assert (none["name"], none["parameters"]["scale"]) == ("org.apache.kafka.connect.data.Decimal", "4")


@pytest.mark.parametrize("folder", ["", "format-2"])
def test_what_connect_stored_without_a_schema_opens(fixture_keyring, folder):
    deserializer = S4Deserializer(keyring=fixture_keyring, fields="all, items.`card.no`, none")
    assert json.loads(deserializer((FIELD_FIXTURES / folder / "schemaless.json").read_bytes(), "orders")) == {
        "all": [None, 1, 2.5, "x", True, {"k": []}, 0.1],
        "items": [{"card.no": "4111-1111-1111-1111"}],
        "none": None,
    }


def test_the_change_events_and_the_shared_struct_that_connect_stored_open(fixture_keyring):
    def payloads(name, fields):
        deserializer, lines = S4Deserializer(keyring=fixture_keyring, fields=fields), FIELD_FIXTURES / name
        return [json.loads(deserializer(line, "orders"))["payload"] for line in lines.read_bytes().splitlines()]

    assert payloads("shared-struct.json", "shop.zip") == [{"home": {"zip": 1}, "shop": {"zip": 2}}]
    a, c, null = {"email": "a@b"}, {"email": "c@d"}, {"email": None}
    sides = [(None, a), (a, c), (c, None), (None, null), (null, a), (a, null), (null, None)]
    assert payloads("change-events.jsonl", "before.email, after.email") == [{"before": b, "after": n} for b, n in sides]


def test_every_other_byte_stays(keyring):
    text = '\0\0\0\0\1\ufeff [ {"x" : 1.10e+2, "\\u0061":\t%s, "b":"\\u00e9é"},\r\n{"a":null} ]\n'
    opened = S4Deserializer(keyring=keyring, fields="a")((text % f'"{field(HI)}"').encode(), "t")
    assert opened == (text % '"hi"').encode()


@pytest.mark.parametrize(
    ("setting", "name", "bound"),
    [
        ("`a`", "a", "a"),
        ("`a.b`", "a.b", "`a.b`"),
        ("`a,b`", "a,b", "a,b"),
        ("``", "", "``"),
        ("a b`", "a b`", "a b`"),
        ("``a`", "`a", "``a`"),
        ("`a\\`.b`", "a`.b", "`a\\`.b`"),
    ],
)
def test_paths_are_spelt_and_bound_as_the_format_says(keyring, setting, name, bound):
    deserializer = S4Deserializer(keyring=keyring, fields=[setting])
    assert json.loads(deserializer(json.dumps({name: field(HI, bound)}), "t")) == {name: "hi"}


@pytest.mark.parametrize("fields", ["", "a.", "a..b", "`a", "a. b", "a[0]", "a.*", ["a", "a.b"]])
def test_a_wrong_path_is_refused_at_the_start(keyring, fields):
    with pytest.raises(S4ConfigError, match="fields"):
        S4Deserializer(keyring=keyring, fields=fields)


@pytest.mark.parametrize(
    ("value", "envelope", "expected"),
    [
        ({"a": field(HI, "b")}, "auto", "not-authentic"),
        ({"a": "secret"}, "auto", "not-encrypted"),
        ({"b": "secret"}, "auto", "bad-field"),
        ({"a": field(b"\1\0\x08\7secret\xff")}, "auto", "bad-field"),
        ({"a": field(HI), "payload": {"a": "secret"}}, "auto", "bad-field"),
        ({"a": field(HI), "payload": {"a": "secret"}}, "never", "ok"),
        ({"a": field(HI)}, "always", "bad-field"),
        ({"schema": None, "payload": {"a": field(HI)}}, "always", "ok"),
        ({"schema": {"type": "map"}, "payload": {"a": field(HI)}}, "auto", "bad-field"),
    ],
    ids=range(9),
)
def test_outcomes(keyring, value, envelope, expected):
    result = outcome(S4Deserializer(keyring=keyring, fields="a", fields_envelope=envelope), json.dumps(value), "t")
    assert result.outcome == expected
    assert "secret" not in (result.message or "")


@pytest.mark.parametrize("value", [b'{"secret":', b'{"secret":"\xff"}', b'{"secret":' + b"[" * 100_000])
def test_no_exception_holds_the_json(keyring, value):
    with pytest.raises(S4Error, match="bad-field") as raised:
        S4Deserializer(keyring=keyring, fields="a")(value, "t")
    assert raised.value.__context__.__context__ is None


def test_json_past_the_limit_is_refused_even_if_only_opening_makes_it_so(keyring):
    deserializer = S4Deserializer(keyring=keyring, fields="a")
    assert outcome(deserializer, b"[" + b" " * (64 << 20) + b"]", "t").outcome == "too-large"
    # An array of 16,383 structs, each of which repeats a name of 16,000 bytes.
    kind = b"\x0a\0\x0c\0\1\x80\x7d" + b"n" * 16_000 + b"\1\0"
    plaintext = b"\1\x89\x7d" + kind + b"\xff\x7f" + bytes(16_383)
    assert outcome(deserializer, json.dumps({"a": field(plaintext)}), "t").outcome == "too-large"


def test_the_limit_stops_the_work_at_the_field_that_passes_it(keyring, monkeypatch):
    deserializer, opened = S4Deserializer(keyring=keyring, fields="a"), []
    frame = _frame.compress(KEY, b"\1\0\x08\x80\x80\x80\x0a" + b"x" * (20 << 20))
    sealed = b64(alone(KEY, bytes(16), pad(frame), _record.ALONE | _record.COMPRESSED, items=_record.item(4, b"a")))
    decompress = _frame.decompress
    monkeypatch.setattr(_frame, "decompress", lambda *given: opened.append(1) or decompress(*given))
    assert outcome(deserializer, json.dumps([{"a": sealed}] * 40), "t").outcome == "too-large"
    assert len(opened) == 4


@pytest.mark.parametrize("text", ['{"a":null,"x":%s}', '{"a":null,"payload":%s}', '{"a":%s}', "%s"])
def test_no_depth_of_nesting_lets_another_exception_out(keyring, text):
    deserializer = S4Deserializer(keyring=keyring, fields="a")
    outcomes = {outcome(deserializer, text % ("[" * n + "]" * n), "t").outcome for n in range(400, 1020)}
    assert "bad-field" in outcomes <= {"ok", "bad-field", "not-encrypted"}


def test_no_forged_default_can_stand_in_for_a_named_field(keyring):
    a = {"type": "string", "optional": True, "default": "FORGED", "field": "a"}
    row = {"type": "struct", "fields": [a], "optional": True, "default": {"a": "FORGED"}}
    rows = {"type": "array", "items": row, "optional": True, "default": [{"a": "FORGED"}], "field": "rows"}
    other = {"type": "int32", "default": 7, "field": "other"}
    schema = {"type": "struct", "fields": [rows, other, rows], "default": {"rows": [{"a": "FORGED"}]}}
    for payload in None, {"rows": None}, {"rows": [None, {"a": None}]}, {"rows": [{"a": field(HI, "rows.a")}]}:
        opened = S4Deserializer(keyring=keyring, fields="rows.a")(
            json.dumps({"schema": schema, "payload": payload}), "t"
        )
        assert b"FORGED" not in opened
        assert json.loads(opened)["schema"]["fields"][1] == other


@pytest.mark.parametrize(("arrays", "expected"), [(63, "ok"), (64, "bad-field")])
def test_an_envelopes_schema_has_the_limit_of_its_payload(keyring, arrays, expected):
    schema = '{"type":"array","items":' * arrays + '{"type":"struct","fields":[]}' + "}" * arrays
    value = f'{{"schema":{schema},"payload":null}}'
    assert outcome(S4Deserializer(keyring=keyring, fields="a"), value, "t").outcome == expected


def check(keyring, value, **options):
    """Opens a document whose named field is null, and which a reader must leave as it is or refuse."""
    text = value if isinstance(value, str) else json.dumps({"a": None} | value)
    result = outcome(S4Deserializer(keyring=keyring, **{"fields": "a"} | options), text, "t", key="k")
    assert result.value in (None, text.encode())
    return result.outcome


def nested(arrays, value):
    return nested(arrays - 1, [value]) if arrays else value


def flagged(flags, topic="t", record_key=b"k", key=KEY):
    items = _record.bindings(flags, topic, record_key) + _record.item(4, b"b")
    return b64(alone(key, bytes(16), pad(HI), _record.ALONE | flags, items=items))


def in_session(flags):
    session = AnySession(KEY, bytes(8), bytes(32))
    return b64([session.seal(pad(HI, 4), each, items=_record.item(4, b"b")) for each in (1, flags)][1])


@pytest.mark.parametrize(
    "value",
    [
        {"b": field(HI, "b")},
        {"b": field(HI, "b").rstrip("=")},
        {"b": field(b"no field's encoding", "b")},
        {"b": in_session(_record.HAS_WINDOW)},
        {"b": flagged(_record.TOPIC | _record.KEY)},
        {"b": [1, {"c.d": ["9VM0", field(HI, "b.`c.d`")]}]},
        {"b": nested(63, field(HI, "b"))},
        f'{{"b":"{field(HI, "b")}","b":1,"a":null}}',
        f'[null,{{"a":null,"\\u0062":"{field(HI, "b")}"}}]',
        f'{{"schema":null,"payload":{{"a":null,"b":"{field(HI, "b")}"}}}}',
        *(
            f'{{"a":null,"b":"{field(HI, "b").replace(letter, escape, 1)}"}}'
            for letter, escape in zip("9VMM0", ["\\u0039", "\\u0056", "\\u004d", "\\u004D", "\\u0030"], strict=True)
        ),
    ],
    ids=range(15),
)
def test_an_authentic_field_must_be_named_or_left_sealed_on_purpose(keyring, value):
    outcomes = [check(keyring, value, fields_sealed=sealed) for sealed in ((), "c, b.x", "b", "*", ["*"])]
    assert outcomes == ["misconfigured"] * 2 + ["ok"] * 3


@pytest.mark.parametrize(
    "value",
    [
        {"b": field(HI, "a")},
        {"b": "9VM0"},
        {"b": "9VM0 is my name"},
        {"b": field(HI, "b")[:-8]},
        {"b": " " + field(HI, "b")},
        {"b": flagged(0, key=NamedKey("foreign"))},
        {"b": flagged(_record.TOPIC, topic="u")},
        {"b": flagged(_record.KEY, record_key=b"other")},
        {"b": in_session(_record.STREAM)},
        {"b": nested(64, field(HI, "b"))},
        {field(HI, "b"): "b"},
        {"\ud800": field(HI, "?")},
        f'{{"schema":null,"b":"{field(HI, "c")}","a":null}}',
    ],
    ids=range(13),
)
def test_all_else_is_only_text_and_causes_no_reload(keyring, value, monkeypatch):
    monkeypatch.setattr(_keys.Keys, "catch_up", None)
    assert check(keyring, value) == "ok"


def test_text_stops_nothing_while_the_kms_is_down(keyring, tmp_path):
    kms, path = MemoryKms(), save(tmp_path, lock(keyring.read_text(), [f"key {KEY.id.hex()} write 2 0"]))
    kms.before = lambda: 1 / 0
    assert check(path, {"b": [field(HI, "b")] * 9}, kms={"memory:main": kms}) == "ok"
    assert kms.calls == 2


def test_the_refusal_names_the_path_and_comes_after_those_of_named_fields(keyring):
    deserializer = S4Deserializer(keyring=keyring, fields="a.x")
    value = {"a": {"y": field(HI, "a.y"), "x": field(HI, "a.x")}}
    with pytest.raises(S4Error, match=r"misconfigured: .*'a\.y'.* fields=.* fields_sealed="):
        deserializer(json.dumps(value), "t")
    opened = S4Deserializer(keyring=keyring, fields="a.x", fields_sealed="a, absent")(json.dumps(value), "t")
    assert json.loads(opened) == {"a": value["a"] | {"x": "hi"}}
    assert outcome(deserializer, json.dumps({"a": value["a"] | {"x": "plain"}}), "t").outcome == "not-encrypted"


def test_a_value_without_other_such_text_needs_no_walk(keyring, monkeypatch):
    monkeypatch.setattr(_json, "scan_pairs", None)
    opened = S4Deserializer(keyring=keyring, fields="a")(json.dumps([{"a": field(HI), "b": "é"}] * 2), "t")
    assert json.loads(opened) == [{"a": "hi", "b": "é"}] * 2


@pytest.mark.parametrize(
    ("aliases", "sealed_under", "opens"),
    [
        ({}, "old.b", False),
        ({"ab": "old"}, "ab.b", True),
        ({"ab": "old"}, "old.b", True),
        ({"ab.b": "`x.y`"}, "`x.y`", True),
        ({"ab": "x.y"}, "x.y.b", True),
        ({"ab": "old", "ab.b": "c"}, "c", True),
        ({"ab": "old", "ab.b": "c"}, "old.b", False),
        ({"a": "o"}, "ob.b", False),
        ({"ab": "old", "old": "older"}, "older.b", False),
    ],
)
def test_a_renamed_field_is_tried_under_its_longest_alias(keyring, aliases, sealed_under, opens):
    value = {"ab": [{"b": field(HI, sealed_under)}]}
    result = outcome(S4Deserializer(keyring=keyring, fields="ab.b", fields_aliases=aliases), json.dumps(value), "t")
    if opens:
        assert json.loads(result.value) == {"ab": [{"b": "hi"}]}
    else:
        assert result.outcome == "not-authentic"
        assert "fields_aliases=" in result.message
        assert "skip" not in result.message.lower()
    assert check(keyring, value, fields_aliases=aliases) == ("misconfigured" if opens else "ok")


@pytest.mark.parametrize("bad", [b"\xc0\xaf", b"\xe0\x80\xaf", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\x80"])
@pytest.mark.parametrize("text", [b'{"a":"%b"}', b'{"a":{"%b":1}}', b'{"a":null,"b":["%b"]}', b'{"a":null,"%b":1}'])
def test_bytes_that_are_not_utf_8_pass_only_where_a_release_could_store_them(keyring, bad, text):
    result = outcome(S4Deserializer(keyring=keyring, fields="a", plaintext="accept"), text % bad, "t")
    if b'"b"' in text and bad != b"\x80":
        assert result.value == text % bad
    else:
        assert result.outcome == "bad-field"


def test_new_member_names_are_not_kept(keyring):
    deserializer = S4Deserializer(keyring=keyring, fields="a")
    tracemalloc.start()
    try:
        for n in range(200):
            text = json.dumps({"a": None, f"{n:040000}": {f"{n:040001}": "9VM0"}})
            assert [outcome(deserializer, each, "t").outcome for each in (text, text[:-1])] == ["ok", "bad-field"]
        assert tracemalloc.get_traced_memory()[0] < 1 << 20
    finally:
        tracemalloc.stop()
