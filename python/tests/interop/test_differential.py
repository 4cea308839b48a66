"""Java and Python must have the same outcome for the same damaged input. S4_SEED picks other damage."""

import base64
import functools
import itertools
import json
import os
import random
import re
import struct
from collections import Counter

import pytest
import zstandard

from java import Item, Result, java_settings
from s4sigma import S4ConfigError, S4Deserializer, S4Serializer, _frame, _record
from s4sigma._keyring import Keyring
from s4sigma._keys import Keys
from s4sigma._paths import parse
from s4sigma._patterns import Patterns
from s4sigma._people import PersonalKey, id_of
from s4sigma._reader import Reader
from support import (
    FIELD_FIXTURES,
    FIXTURES,
    AnySession,
    MemoryKms,
    NamedKey,
    NamedSecret,
    alone,
    b64,
    keyring_text,
    layered,
    lock,
    outcome,
    pad,
    save,
    whole,
)

RING_TEXT = (FIXTURES / "version-2.keyring").read_text()
KEYS = [entry.key for entry in Keyring(RING_TEXT).entries.values()]
THIRDS = [NamedKey("third", 3), NamedKey("third", 3, KEYS[2].dictionary)]
OF_FORMAT = {1: KEYS[0], 2: KEYS[1], 3: THIRDS[0]}
PERSON = PersonalKey(id_of(bytes(32)), bytes(32))
TOPICS = ["orders", "clicks", "east.orders"]
BOUND_KEYS = [None, b"", b"k"]


@pytest.fixture
def rng(request):
    return random.Random(os.environ.get("S4_SEED", "") + request.node.name)


@pytest.fixture
def ring(tmp_path):
    """The keys of the fixture, and those of format 3."""
    lines = [line for line in RING_TEXT.splitlines() if line.startswith(("key", "dictionary"))]
    return save(tmp_path, keyring_text(*lines, *(key.line("read") for key in THIRDS)))


def damage(rng, data, extras=(b"\0", b"\x80", b"\xff", b"\1")):
    at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
    if rng.random() < 0.3:
        at %= 32
    flipped = bytes(byte ^ 1 << rng.randrange(8) for byte in data[at : at + 1])
    return rng.choice(
        [
            *[data[:at] + flipped + data[at + 1 :]] * 3,
            data[:at] + rng.choice(extras) + data[at + 1 :],
            data[:at] + rng.choice(extras) + data[at:],
            data[:at] + data[at + rng.choice([1, 16, 32]) :],
            data[:at] + data[other:],
            data[:at],
            data + rng.choice(extras),
        ]
    )


def compare(peer, options, items, same=lambda value: value):
    """Gives both readers the items in order, and counts the outcomes."""
    deserializer = S4Deserializer(**options)
    differences, counts = [], Counter()
    for item, java in zip(items, peer.ask("open", java_settings(options), items), strict=True):
        python = outcome(deserializer, item.value, item.topic, key=item.key)
        counts[java.outcome] += 1
        if python.outcome != java.outcome or (java.outcome == "ok" and same(python.value) != same(java.value)):
            differences.append((java, python, item))
    assert not differences, f"{len(differences)} differ:\n" + "\n".join(repr(each)[:1200] for each in differences[:5])
    return counts


def authentic_record(rng, key, topic, record_key):
    """A record with a good tag, whose flags, padding, inner record or frame may be wrong."""
    flags = rng.choice([1, 1, 3, 0x40 if key.version > 1 else 1]) | rng.choice([0, 0, 4, 8, 12])
    payload = rng.choice([rng.randbytes(rng.randrange(70)), b'{"item": "kettle", "count": 0}, ' * rng.randrange(90)])
    if key.version > 1 and rng.random() < 0.5:
        flags, payload = flags | _record.COMPRESSED, _frame.compress(key, payload)
        if rng.random() < 0.5:  # Only the header and the end: decoders may differ on what lies between.
            header = bytes([payload[0] ^ 1 << rng.randrange(8)]) + payload[1:]
            sizes = b"\xe0" + rng.choice([2**27 + 1, 2**63, 5]).to_bytes(8, "little") + payload[2:]
            payload = rng.choice([header, sizes, payload[: rng.randrange(len(payload))], payload + b"\0", payload * 2])
    padded = rng.choice([pad(payload)] * 8 + [pad(payload, 9), pad(payload)[:-1] + b"\1", bytes(32)])
    if key.version == 3 and rng.random() < 0.9:
        spoil = rng.choice([lambda inner: inner] * 3 + [lambda inner: damage(rng, inner)])
        padded = layered(payload, rng.choice([1] * 8 + [9]), rng.choice([None] * 19 + [PERSON]), spoil)
    flags ^= rng.choice([0] * 30 + [2, 0x10, 0x20, 0x80])
    prefix, items = rng.choice([b"", b"", b"\0\0\0\0\7"]), _record.bindings(flags, topic, record_key)
    if flags & _record.ALONE:
        return alone(key, rng.randbytes(16), padded, flags, prefix, items)
    session = AnySession(key, rng.randbytes(8), rng.randbytes(32))
    return [session.seal(padded, flags, prefix, items) for _ in range(rng.randint(1, 3))][-1]


def has_the_wrong_version(value):
    record = value[_record.start(value) or 0 :]
    return any(record[5:13] == key.id and record[3] in {1, 2, 3} - {key.version} for key in KEYS + THIRDS)


@pytest.mark.parametrize(
    "options",
    [{}, {"plaintext": "accept"}, {"bind": ["topic"], "topic_aliases": {"east.orders": "orders"}}, {"bind": ["key"]}],
    ids=["default", "accept", "alias", "bound"],
)
def test_damaged_records(peer, rng, ring, options):
    items = []
    for _ in range(4500):
        topic, record_key = rng.choice(TOPICS), rng.choice(BOUND_KEYS)
        record = authentic_record(rng, rng.choice(KEYS + THIRDS), topic, record_key)
        for _ in range(rng.choice([0, 0, 1, 1, 2])):
            record = damage(rng, record)
        moved = rng.random() < 0.2
        items.append(Item(rng.choice(TOPICS) if moved else topic, record, rng.choice([record_key] * 9 + BOUND_KEYS)))
    if options == {"bind": ["key"]}:  # Of a wrong version and a missing binding, Java's serde names the second.
        items = [item for item in items if not has_the_wrong_version(item.value)]
    counts = compare(peer, {"keyring": ring, **options}, items)
    expected = {"ok", "unsupported-version", "malformed", "unknown-key", "not-authentic", "too-large", "misconfigured"}
    assert set(counts) == expected | (set() if "plaintext" in options else {"not-encrypted"})


@pytest.mark.parametrize("patterns", ["", "b a.* *-dlt"], ids=["any-topic", "patterns"])
@pytest.mark.parametrize("bind", ["none", "topic", "key"])
def test_the_names_that_a_reader_accepts(peer, rng, tmp_path, bind, patterns):
    key, prefixes = NamedKey("k"), ["a.", "a.", "b.", "old.", ".", "a", "a-"]
    suffixes = ["-dlt", ".DLT", "-retry", "-retry-0", "-retry-1000-2", "-1", "-DLT", ".dlt", "-retry-", ".b", "."]
    options = {"keyring": save(tmp_path, keyring_text(key.line("write", patterns))), "bind": bind}
    options |= {"topic_aliases": {"old": "b", "a.old": "a.b-dlt", "b-retry": "old"}, "plain_topics": ["b", "a.*-dlt"]}
    items = []
    for _ in range(400):
        pieces = [*rng.choices(prefixes, k=rng.randrange(3)), rng.choice(["b", "b", "old", "DLT", ""])]
        pieces += rng.choices(suffixes, k=rng.randrange(3))
        parts = ["".join(pieces[start:end]) for end in range(len(pieces) + 1) for start in range(end)]
        for written in rng.choices([*filter(None, parts), "b", "a.b-dlt", "old"], k=8):
            flags = _record.ALONE | rng.choice([12] * 5 + [0, 4, 8])
            record = alone(key, bytes(16), pad(b"v"), flags, items=_record.bindings(flags, written, b"k"))
            items.append(Item("".join(pieces) or "b", rng.choice([record] * 7 + [b"plain"]), b"k"))
    counts = compare(peer, options, items)
    assert min(counts["ok"], counts["not-authentic"], counts["not-encrypted"]) > 100
    assert (counts["unknown-key"] > 100) == bool(patterns)


@pytest.mark.parametrize("bind", [[], ["none"], ["topic"], ["key"]], ids=str)
def test_writers_bind_alike_and_leave_the_same_topics_plain(peer, tmp_path, bind):
    path = save(tmp_path, keyring_text(NamedKey("k").line("write", "orders log-secret")))
    options = {"keyring": path, "plain_topics": ["clicks", "log-*"]} | ({"bind": bind} if bind else {})
    topics = ["orders", "east.orders", "clicks", "east.clicks", "clicks-dlt", "log-", "log-secret", "log"]
    java = peer.ask("seal", java_settings(options), [Item(topic, b"plain", b"k") for topic in topics])
    python = [outcome(S4Serializer(**options), b"plain", topic, key=b"k") for topic in topics]
    starts = [[(r.outcome, r.value and r.value[:5]) for r in side] for side in (java, python)]
    assert starts[0] == starts[1]


@pytest.mark.parametrize("absent", ["fail", "allow"])
def test_fields_on_a_plain_topic(peer, rng, absent):
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["a", "b.c"], "plain_topics": ["clicks"]}
    a, d = (b64(alone(KEYS[1], bytes(16), pad(b"\1\0\7\1"), items=_record.item(4, path))) for path in (b"a", b"d"))
    choices = {"a": [a, a, a[:-8], "plain", "9VM0", None, 1], "b": [{"c": 1}, {}, 1, None], "d": [d, a, 1, 1]}
    values = [b"", b"a,b", b"7", b"{", b"9VM0", b"\0\0\0\0\7\2hi", alone(KEYS[1], bytes(16), pad(b"{}"))]
    for _ in range(500):
        values.append(json.dumps({n: rng.choice(each) for n, each in choices.items() if rng.random() < 0.7}).encode())
    counts = compare(peer, options | {"fields_absent": absent}, [Item(t, v) for v in values for t in ("clicks", "t")])
    assert set(counts) == {"ok", "not-encrypted", "bad-field", "malformed", "misconfigured"}


def test_streams_with_lost_repeated_and_damaged_records(peer, rng, ring, version):
    items = []
    for _ in range(60):
        key, interval = OF_FORMAT[version], rng.choice([3, 7, 1000])
        sessions = [AnySession(key, rng.randbytes(8), rng.randbytes(32)) for _ in range(rng.randint(1, 3))]
        for _ in range(50):
            session = rng.choice(sessions)
            flags = 2 | (session.sequence % interval == 0) | _record.STREAM * (version > 1)
            record = session.seal(layered(rng.randbytes(rng.choice([0, 5, 63, 64, 95, 96, 200])), 2), flags)
            kept = rng.choice([[record]] * 12 + [[], [damage(rng, record)], [record, record]])
            items += [Item("clicks", each) for each in kept]
            if rng.random() < 0.05:
                items += items[-rng.randint(1, 3) :]
    counts = compare(peer, {"keyring": ring}, items)
    assert min(counts["ok"], counts["not-synchronized"], counts["not-authentic"]) > 50


def test_a_stream_and_its_mirrors_at_different_places(peer, ring, version):
    session, bound = AnySession(OF_FORMAT[version], bytes(8), bytes(32)), _record.bindings(4, "clicks", None)
    flags = 6 | _record.STREAM * (version > 1)
    records = [session.seal(layered(b"%d" % n, 2), flags | (n % 20 == 0), items=bound) for n in range(100)]
    starts = {"clicks": 0, "east.clicks": 1, "west.clicks": 40}
    items = [Item(topic, records[start + n]) for n in range(60) for topic, start in starts.items()]
    counts = compare(peer, {"keyring": ring}, items)
    assert counts == {"ok": 178, "not-synchronized": 2}


def test_values_of_every_length_go_both_ways(peer, rng, version, tmp_path):
    options = {"keyring": save(tmp_path, keyring_text(NamedKey("k", version).line())), "bind": ["topic", "key"]}
    sizes = [*range(200), *range(1800, 2100, 7), 4000, 6100, 70_000, 1 << 20]
    plain = [Item("t", rng.randbytes(size), rng.randbytes(rng.randrange(40))) for size in sizes]
    serializer = S4Serializer(**options)
    ours = [item._replace(value=serializer(item.value, "t", key=item.key)) for item in plain]
    assert [result.value for result in peer.ask("open", java_settings(options), ours)] == [i.value for i in plain]
    deserializer, theirs = S4Deserializer(**options), peer.ask("seal", java_settings(options), plain)
    assert [deserializer(r.value, "t", key=i.key) for r, i in zip(theirs, plain, strict=True)] == [
        i.value for i in plain
    ]


def test_a_dictionary_with_broken_tables(peer, tmp_path):
    key = NamedKey("k", 2, KEYS[2].dictionary[:8] + bytes(200))
    options = {"keyring": save(tmp_path, keyring_text(key.line()))}
    frame = zstandard.compress(b"a" * 200)[4:]
    records = [alone(key, bytes(16), pad(frame), 0x50), alone(key, bytes(16), pad(b"a"))]
    assert len(compare(peer, options, [Item("t", record) for record in records])) == 2
    [java] = peer.ask("seal", java_settings(options), [Item("t", b"a" * 200)])
    assert outcome(S4Serializer(**options), b"a" * 200, "t").outcome == java.outcome != "ok"


WORDS = [
    *["*", "**", "pay-*", "*ders", "orders", "o*d*s", "a,orders", ",", ".", "[o]rders", "order?", "é", "x" * 250],
    *["read", "write", "WRITE", "key", "join", "end", "END", "dictionary", "1", "2", "3", "s4-keyring", "S4K2-"],
    *["record-keys", "RECORD-KEYS", "S4K3-", "S4KR-"],
    *[";", "#", "\n", "\r", "\r\n", "\t", "\f", "\0", "\x1a", "\x85", "\xa0", "\u200b", "\u2028", "\ufeff", "="],
]
ENCODINGS = ["utf-8"] * 8 + ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


def damage_text(rng, text):
    lines = [line.split(" ") for line in text.split("\n")]
    for _ in range(rng.randrange(3)):
        line, other = rng.choice(lines), rng.choice(lines)
        at = rng.randrange(len(line))
        word = line[at]
        cut = rng.randrange(len(word) + 1)
        match rng.randrange(9):
            case 0:
                lines.insert(rng.randrange(len(lines)), list(line))
            case 1:
                lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
            case 2:
                lines.remove(line)
            case 3 | 4:
                line.append(rng.choice(WORDS))
            case 5:
                line[at] = rng.choice([*WORDS, *other])
            case 6:
                line[at] = rng.choice([word.upper(), word.rstrip("="), word + "=", word.replace("read", "write"), ""])
            case 7:
                line[at] = word[:cut] + rng.choice(WORDS) + word[cut:]
            case 8:
                line[at] += rng.choice(WORDS)
    text = rng.choice(["\n", "\n", "\r\n", "\r", ";", " \n\n"]).join(" ".join(line) for line in lines)
    if rng.random() < 0.15:
        return damage(rng, text.encode())
    return text.encode(rng.choice(ENCODINGS))


@pytest.mark.parametrize(
    "name",
    [*(f"version-{n}" for n in (1, 2, 3)), "locked-1-of-version-1", "locked-1-of-version-2", "locked-2-of-version-3"],
)
def test_damaged_keyrings(peer, rng, tmp_path, name):
    """A keyring shows itself in the key that writes each topic, in what it hides, and in what it opens."""
    text = (FIXTURES / f"{name}.keyring").read_text()
    keys = [e.key for e in Keyring((FIXTURES / f"{name[-9:]}.keyring").read_text()).entries.values()]
    plain = [Item(topic, b"v", b"k") for topic in ["orders", "pay-eu", "refunds", "clicks", "people", "shop-1"]]
    sealed = [Item(i.topic, AnySession(k, bytes(8), bytes(32)).seal(layered(b"v"), 1)) for k in keys for i in plain[:2]]
    uris = ["memory:main"] if "locked" in name else []
    counts = Counter()
    for _ in range(400 if uris else 1200):
        path = save(tmp_path, damage_text(rng, text))
        settings = {"s4.keyring.path": str(path)} | ({"s4.kms.keys": uris[0]} if uris else {})
        java = peer.ask("seal", settings, plain)
        try:
            options = {"keyring": path, "kms": {uri: MemoryKms(uri) for uri in uris} or None}
            serializer = S4Serializer(**options)
            python = [whole(serializer, item) for item in plain]
        except S4ConfigError as e:
            python = [Result("refused-at-start", None, str(e))]
        counts[java[0].outcome] += 1
        writers = [[(r.outcome, r.key, r.value and r.value[5:13]) for r in side] for side in (java, python)]
        assert writers[0] == writers[1], (path.read_bytes(), java, python)
        if java[0].outcome in ("ok", "no-writing-key"):
            deserializer = S4Deserializer(**options)
            opened = [whole(deserializer, item)[:2] for item in sealed]
            assert opened == [result[:2] for result in peer.ask("open", settings, sealed)], path.read_bytes()
    assert min(counts["ok"], counts["refused-at-start"]) > 100


@pytest.mark.parametrize("patterns", ["", "*", "* a", "a *", "a,b", "b a a"])
@pytest.mark.parametrize("claimed", ["", "*", "* a", "a *", "a", "a b", "a,b", "b a", "b a a"])
def test_what_a_locked_keyring_may_claim(peer, tmp_path, patterns, claimed):
    key = NamedKey("k")
    path = save(
        tmp_path, lock(keyring_text(key.line("write", patterns)), [f"key {key.id.hex()} write 2 0 {claimed}".strip()])
    )
    [java] = peer.ask("seal", {"s4.keyring.path": str(path), "s4.kms.keys": "memory:main"}, [Item("a", b"v")])
    try:
        python = outcome(S4Serializer(keyring=path, kms={"memory:main": MemoryKms()}), b"v", "a").outcome
    except S4ConfigError:
        python = "refused-at-start"
    assert python == java.outcome


@pytest.mark.parametrize("inside", [2, 3])
@pytest.mark.parametrize("outside", [1, 2, 3])
def test_which_versions_a_locked_keyring_may_hold_and_how_it_lists_secrets(peer, tmp_path, inside, outside):
    key, secret, seen = NamedKey("k"), NamedSecret("s"), set()
    lists = ["", "a", "*", "a *", "* a", "a,b", "a b", "a b a"]
    for patterns, claimed in itertools.product(lists, lists):
        text = "\n".join([f"s4-keyring {inside}", key.line(), secret.line(patterns) if patterns else "", "end"])
        claims = [f"key {key.id.hex()} write 2 0", *[f"record-keys {secret.id.hex()} {claimed}"] * bool(claimed)]
        path, item = save(tmp_path, lock(text, claims, version=outside)), Item("a", b"v", b"k")
        [java] = peer.ask("seal", {"s4.keyring.path": str(path), "s4.kms.keys": "memory:main"}, [item])
        try:
            python = whole(S4Serializer(keyring=path, kms={"memory:main": MemoryKms()}), item)
        except S4ConfigError:
            python = Result("refused-at-start")
        assert (python.outcome, python.key) == (java.outcome, java.key), (patterns, claimed)
        seen.add(java.key)
    assert (secret.hide(b"k") in seen) == ((inside, outside) == (3, 2))


def as_json(value):
    """Numbers must be spelt alike. Python leaves defaults out of an envelope's schema."""
    text = value[5:] if value[:1] == b"\0" else value
    text = text.decode("utf-8-sig", "surrogateescape")
    return json.loads(text, parse_float=str.encode, parse_int=str.encode, object_pairs_hook=without_defaults)


def without_defaults(pairs):
    names = {name for name, _ in pairs}
    return {name: value for name, value in pairs if name != "default" or not names >= {"type", "optional"}}


def random_number(rng):
    def digits():
        return "".join(rng.choices("0123456789", k=rng.choice([1, 1, 2, 7, 8, 17, 25])))

    whole, zeros = rng.choice(["0", str(int(digits()))]), "0" * rng.choice([0, 0, 2, 3, 6, 19, 20, 21])
    fraction = rng.choice(["", f".{zeros}{digits()}", f".{zeros}{digits()}0", f".{zeros}0"])
    return rng.choice(["", "-"]) + whole + fraction + rng.choice(["", "", f"e{rng.randint(-30, 30)}", "E-323"])


def test_numbers_are_spelt_alike(peer, rng):
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["a"]}
    numbers = ["0.00000010", "1.0E-7", "1.0E7", "9999999.0", "0.001", "4.9E-324", "2.0E23", "1.7976931348623157E308"]
    numbers += [random_number(rng) for _ in range(3000)]
    plain = [Item("clicks", b'{"a":%b}' % number.encode()) for number in numbers]
    items = [Item("clicks", r.value) for r in peer.ask("seal", java_settings(options), plain)]
    for double in [rng.randbytes(8) for _ in range(1000)] + [struct.pack(">d", 10.0**n) for n in range(-323, 309)]:
        record = alone(KEYS[1], bytes(16), pad(b"\1\0\6" + double), items=_record.item(4, b"a"))
        items.append(Item("clicks", json.dumps({"a": b64(record)}).encode()))
    assert compare(peer, options, items) == {"ok": len(items)}


def test_paths_are_read_alike(peer, rng):
    """Java seals each name of a document that its setting names, and Python must open just those."""
    pieces = [*"aaab``..,", *"\\ \t\n*[", "\x1f", "\x85", "\xa0", "\u2003", "\u2007", "\u200b", "\u202f", "\u3000"]
    settings = ["\xa0a", "a\xa0", "a,\xa0b", "`a`,`b`", "`a\\`,b`", ".".join("a" * 64), ".".join("a" * 65)]
    settings += ["".join(rng.choices(pieces, k=rng.randint(1, 6))) for _ in range(1200)]
    counts = Counter()
    for setting in settings:
        options = {"keyring": FIXTURES / "version-2.keyring", "fields": setting}
        try:
            deserializer, document = S4Deserializer(**options), {}
            for *parents, name in parse("fields", setting):
                functools.reduce(lambda inside, each: inside.setdefault(each, {}), parents, document)[name] = 1
        except S4ConfigError:
            deserializer, document = None, {}
        [java] = peer.ask("seal", java_settings(options), [Item("clicks", json.dumps(document).encode())])
        counts[java.outcome] += 1
        assert java.outcome == ("ok" if deserializer else "refused-at-start"), (setting, java)
        assert not deserializer or json.loads(deserializer(java.value, "clicks")) == document, setting
    assert min(counts["ok"], counts["refused-at-start"]) > 200


def random_json(rng, depth=0):
    numbers = ["0", "-0", "-0.0", "19.90", "1e400", "1.5E-7", "0.1", "-9223372036854775809", "1e2", "100.0", "2e-400"]
    strings = ['""', '"héllo 漢😀"', '"\\u0000\\n\\"\\\\\\/\\u007f"', '"9VM0"']
    kind = rng.randrange(6 if depth < 3 else 4)
    if kind == 4:
        return "[ " + " , ".join(random_json(rng, depth + 1) for _ in range(rng.randrange(4))) + "]"
    if kind == 5:
        return "{" + ",".join(f'"{n}" : {random_json(rng, depth + 1)}' for n in rng.sample("abcé", 2)) + " }"
    return rng.choice([numbers, strings, ["true", "false", "null"], [repr(rng.uniform(-1e9, 1e9))]][kind])


@pytest.mark.parametrize("options", [{}, {"fields_absent": "allow", "plaintext": "accept"}], ids=["strict", "lax"])
@pytest.mark.parametrize("version", [2, 3])
def test_damaged_json_with_fields(peer, rng, tmp_path, version, options):
    options = {
        "keyring": save(tmp_path, keyring_text(NamedKey("k", version).line())),
        "fields": ["a", "b.`c.d`"],
        **options,
    }
    plain = []
    for _ in range(2000):
        a, c, other = (random_json(rng) for _ in range(3))
        b = rng.choice([f'{{"c.d":{c}}}', f'[{{"c\\u002ed": {c}}}, null, []]', "null"])
        text = f'{{ "x":{other},\n"a" :{a},"b":{b}}}'
        text = rng.choice([text, text, f"[{text}]", f'{{"schema":null,"payload":{text}}}', f"\0\0\0\0\1{text}\r\n"])
        plain.append(Item("clicks", text.encode()))
    sealed = [Item("clicks", r.value) for r in peer.ask("seal", java_settings(options), plain)]
    assert compare(peer, options, sealed, as_json) == {"ok": len(plain)}
    extras = [b'"', b",", b"{", b"]", b" ", b"\\", b"=", b"null", b"\xc3", b'"a":1,']
    damaged = [item._replace(value=damage(rng, item.value, extras)) for item in sealed]
    # A plain field beside an envelope's members is two faults, and the docs do not say which is named.
    damaged = [item for item in damaged if not re.search(rb'"a":1,"(schema|payload)"', item.value)]
    counts = compare(peer, options, damaged, as_json)
    assert set(counts) >= {"ok", "bad-field", "malformed", "not-authentic", "unknown-key"}


@pytest.mark.parametrize("decimals", ["base64", "numeric"])
def test_authentic_fields_with_a_damaged_encoding(peer, rng, decimals):
    key, path = KEYS[1], _record.item(4, b"all")
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["all"], "fields_decimal_format": decimals}
    # Connect's fixture has a struct of every type. The other seeds have none, or a default.
    stored = json.loads((FIELD_FIXTURES / "format-2/base64.json").read_text())["payload"]["all"]
    reader = Reader(
        Keys(FIELD_FIXTURES / "format-2/dictionary.keyring", 5000, {}, 5000, None, False), 0, {}, Patterns([])
    )
    seeds = [reader.open_field(base64.b64decode(stored), "orders", ..., [path])] * 6
    seeds += map(bytes.fromhex, ["0102080101026869", "01000b0108016e0403", "01000d04030007c6", "0103032006010a"])
    seeds += map(bytes.fromhex, ["01000a04000701053fc00000090100", "01000b02030200080161 0c070c00010161 0100 05"])
    items = []
    for _ in range(4000):
        plaintext = rng.choice(seeds)
        plaintext = plaintext if len(items) < 30 else damage(rng, plaintext, [bytes([n]) for n in range(18)])
        items.append(
            Item("t", json.dumps({"all": b64(alone(key, rng.randbytes(16), pad(plaintext), items=path))}).encode())
        )
    counts = compare(peer, options, items, as_json)
    assert min(counts["ok"], counts["bad-field"]) > 200


def random_type(rng, depth):
    """A schema as JsonConverter writes it, and a function that makes values of it."""
    logical = "org.apache.kafka.connect.data."
    schema, make = rng.choice(
        [
            ({"type": "int8"}, lambda: rng.randint(-128, 127)),
            ({"type": "int64", "doc": "é"}, lambda: rng.randint(-(2**63), 2**63 - 1)),
            ({"type": "float"}, lambda: round(rng.uniform(-99, 99), 2)),
            ({"type": "double"}, lambda: rng.uniform(-1e30, 1e30)),
            ({"type": "boolean", "default": True}, lambda: rng.random() < 0.5),
            ({"type": "string", "name": "e.Enum", "parameters": {"z": "1", "a": "2"}}, lambda: "Zoë\n"),
            ({"type": "bytes"}, lambda: b64(rng.randbytes(4))),
            (
                {"type": "bytes", "name": logical + "Decimal", "version": 1, "parameters": {"scale": "2"}},
                lambda: "/h3G",
            ),
            ({"type": "int32", "name": logical + "Date", "version": 1}, lambda: rng.randint(-9000, 9000)),
            ({"type": "int32", "name": logical + "Time", "version": 1}, lambda: rng.randrange(86_400_000)),
            ({"type": "int64", "name": logical + "Timestamp", "version": 1}, lambda: rng.randrange(2**42)),
        ]
    )
    if depth < 2 and rng.random() < 0.5:
        inner, one = random_type(rng, depth + 1)
        text, number = {"type": "string", "optional": False}, {"type": "int32", "optional": False}
        schema, make = rng.choice(
            [
                ({"type": "array", "items": inner}, lambda: [one() for _ in range(rng.randrange(3))]),
                ({"type": "map", "keys": text, "values": inner}, lambda: {"k": one()}),
                ({"type": "map", "keys": number, "values": inner}, lambda: [[1, one()], [2, one()]]),
                ({"type": "struct", "fields": [inner | {"field": "f"}]}, lambda: {"f": one()}),
            ]
        )
    optional = rng.random() < 0.5
    return schema | {"optional": optional}, lambda: None if optional and rng.random() < 0.3 else make()


@pytest.mark.parametrize("decimals", ["base64", "numeric"])
def test_envelopes_of_random_types(peer, rng, decimals):
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["a", "rows.b"], "fields_decimal_format": decimals}
    plain = []
    for _ in range(1500):
        (a, make_a), (b, make_b) = random_type(rng, 0), random_type(rng, 0)
        row = {"type": "struct", "fields": [b | {"field": "b"}], "optional": True, "name": "e.Row"}
        fields = [a | {"field": "a"}, {"type": "array", "items": row, "optional": False, "field": "rows"}]
        payload = {"a": make_a(), "rows": [{"b": make_b()} for _ in range(rng.randrange(3))]}
        envelope = {"schema": {"type": "struct", "fields": fields, "optional": False}, "payload": payload}
        plain.append(Item("clicks", json.dumps(envelope, indent=rng.choice([None, 1])).encode()))
    sealed = [Item("clicks", r.value) for r in peer.ask("seal", java_settings(options), plain)]
    assert all(b"s4.type" in item.value for item in sealed)
    assert compare(peer, options, sealed, as_json) == {"ok": len(plain)}


@pytest.mark.parametrize("absent", ["fail", "allow"])
def test_envelopes_whose_payload_leaves_fields_out(peer, rng, absent):
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["a", "rows.b", "o.c"], "fields_absent": absent}

    def leaf(path):
        record = alone(KEYS[1], bytes(16), pad(b"\1\2\x08\1\1\2hi"), items=_record.item(4, path.encode()))
        return {"type": "string"} | rng.choice([{}] * 5 + [{"default": "d"}, {"default": None}]), b64(record)

    def parent(**members):
        known = [name for name in members if rng.random() < 0.95]
        fields = [members[name][0] | {"field": name, "optional": rng.random() < 0.8} for name in known]
        return {"type": "struct", "fields": fields}, {name: members[name][1] for name in members if rng.random() < 0.7}

    items = []
    for _ in range(1500):
        row, value = parent(b=leaf("rows.b"))
        rows = {"type": "array", "items": row | {"optional": False}}, [value]
        schema, payload = parent(a=leaf("a"), rows=rows, o=parent(c=leaf("o.c")))
        envelope = {"schema": schema | {"optional": True}, "payload": rng.choice([payload] * 9 + [None])}
        items.append(Item("t", json.dumps(envelope).encode()))
    counts = compare(peer, options, items, as_json)
    assert min(counts["ok"], counts["bad-field"]) > 200


def test_a_field_with_a_link_never_opens(peer, ring, version):
    session, path = AnySession(OF_FORMAT[version], bytes(8), bytes(32)), _record.item(4, b"a")
    flags = [window | _record.STREAM * (version > 1) for window in (1, 0)]
    records = [session.seal(layered(b"\1\0\7\1", 4), each, items=path) for each in flags]
    items = [Item("clicks", json.dumps({"a": b64(record)}).encode()) for record in records]
    counts = compare(peer, {"keyring": ring, "fields": ["a"]}, items)
    assert counts == {"ok": 1, "not-synchronized": 1}


def test_the_limits_of_json_and_of_fields(peer):
    key, options = KEYS[1], {"keyring": FIXTURES / "version-2.keyring", "fields": ["a"]}

    def field(plaintext):
        return f'"a":"{b64(alone(key, bytes(16), pad(plaintext), items=_record.item(4, b"a")))}"'

    def decimal(digits):
        return b"\1\0\x0d\0\xa0\3" + (10**digits - 1).to_bytes(416, "big")

    def arrays(levels, inside=b"\1\0"):
        kind = b"\x0a\0" * levels + inside
        return b"\1" + bytes([len(kind) & 127 | 128, len(kind) >> 7]) + kind + b"\0"

    a = field(b"\1\0\7\1")
    texts = ["[" * n + f"{{{a}}}" + "]" * n for n in (63, 64)]
    texts += [f'{{{a},"b":{"[" * n + "]" * n}}}' for n in (500, 1000)]
    texts += [f'{{{a},"b":{{"{"n" * n}":"{"[" * 60_000}"}}}}' for n in (50_000, 50_001)]
    texts += [f'{{{a},"b":{number}}}' for number in ("1" * 5000, "NaN", "-Infinity", "01")]
    texts += [f'{{{a},"b":1,"b":2}}', f"{{{a},{a}}}", f'{{{a},"payload":[{{"a":1}}]}}', "null", "[]", "1", '""', ""]
    plaintexts = [b"\1\0" + b"\x0a\1" * n + end for n in range(62, 67) for end in (b"\0", b"\x0a\0", b"\7\1")]
    plaintexts += [*map(arrays, range(62, 67)), decimal(1000), decimal(1001), b"", b"\2\0\0"]
    plaintexts += [arrays(levels, b"\x0c\0\0") for levels in range(62, 67)]
    plaintexts.append(bytes.fromhex("01 06 0b00 0801 0300 01 00 02"))  # A null among a map's string keys.
    items = [Item("t", text.encode()) for text in texts + [f"{{{field(each)}}}" for each in plaintexts]]
    assert set(compare(peer, options, items)) == {"ok", "bad-field"}


@pytest.mark.parametrize("plaintext", ["reject", "accept"])
def test_envelopes_around_the_fields_of_avro(peer, plaintext):
    """Connect makes these of a topic that the field serde wrote as Avro. Arrays go element by element."""
    options = {"keyring": FIXTURES / "version-2.keyring", "fields": ["a"], "plaintext": plaintext}
    text, data = (b64(alone(KEYS[1], bytes(16), pad(b"\1\0%c\2hi" % n), items=_record.item(4, b"a"))) for n in (8, 9))
    string, binary = {"type": "string", "optional": False}, {"type": "bytes", "optional": False}
    strings = {"type": "array", "items": string, "optional": False}
    cases = [(string, text), (binary, data), (strings, [text, text]), (strings, []), (strings, [text, "plain"])]
    cases.append((string | {"doc": "x" * 2**20}, text))
    schemas = [({"type": "struct", "fields": [kind | {"field": "a"}], "optional": False}, a) for kind, a in cases]
    items = [Item("t", json.dumps({"schema": schema, "payload": {"a": a}}).encode()) for schema, a in schemas]
    assert compare(peer, options, items, as_json)["ok"] == (4 if plaintext == "reject" else 5)
