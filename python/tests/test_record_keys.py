"""Hidden record keys. interop/test_hidden.py has them in real clients."""

import gc
import logging
import threading

import pytest

from s4sigma import (
    S4ConfigError,
    S4Deserializer,
    S4Error,
    S4KeyDeserializer,
    S4KeySerializer,
    S4KmsRefusedError,
    S4Serializer,
    _keys,
)
from support import (
    FIXTURES,
    MemoryKms,
    NamedKey,
    NamedSecret,
    context,
    damaged,
    everything_in,
    keyring_text,
    lock,
    outcome,
    rows,
    save,
)

KEY, SECRET, OTHER = NamedKey("main", 3), NamedSecret("secret"), NamedSecret("other")
ALICE = b"alice@example.com"
HIDDEN = SECRET.hide(ALICE)


def ring(*secrets):
    return keyring_text(KEY.line(), *secrets)


def locked(*patterns):
    claims = [f"key {KEY.id.hex()} write 3 0", *(f"record-keys {SECRET.id.hex()} {each}" for each in patterns)]
    return lock(ring(*map(SECRET.line, patterns)), claims)


@pytest.fixture
def path(tmp_path):
    return save(tmp_path, ring(SECRET.line("t shop-*")))


def through(key_serde, value_serde, key, value, topic="t"):
    """Calls the two as confluent-kafka's clients do."""
    place = context(topic, "key")
    key = key_serde(key, place)
    place.field = "value"
    return key, value_serde(value, place)


def writers(path, **options):
    return S4KeySerializer(keyring=path), S4Serializer(keyring=path, **options)


def readers(path, **options):
    return S4KeyDeserializer(keyring=path), S4Deserializer(keyring=path, **options)


@pytest.mark.parametrize("key", [ALICE, b"", b"\x80", bytes(15), bytes(16), b"\x80" + bytes(15), HIDDEN, None])
@pytest.mark.parametrize("value", [b"v", None])
def test_the_serdes_and_record_store_a_key_alike_and_give_it_back(path, key, value):
    stored = through(*writers(path, bind="key"), key, value)
    by_hand = S4Serializer(keyring=path, bind="key").record("t", key, value, None)
    assert stored[0] == by_hand.key == (None if key is None else SECRET.hide(key))
    assert through(*readers(path, bind="key"), *by_hand[:2]) == (key, value)
    assert S4Deserializer(keyring=path, bind="key").record("t", *stored, None) == (key, value, [])


def test_what_java_stored_opens_and_a_key_is_hidden_as_the_same_bytes():
    hide, reveal = (
        S4KeySerializer(keyring=FIXTURES / "version-3.keyring"),
        readers(FIXTURES / "version-3.keyring", bind="key"),
    )
    for topic, *parts in rows("record-keys-3.txt"):
        key, stored, value, record = map(bytes.fromhex, parts)
        assert (hide(key, topic), through(*reveal, stored, record, topic)) == (stored, (key, value))


def test_a_value_is_bound_to_the_stored_bytes(path, tmp_path):
    key, value = through(*writers(path, bind="key"), ALICE, b"v")
    reader = S4Deserializer(keyring=save(tmp_path, ring()))._reader
    assert (reader.open(value, "t", key), outcome(reader.open, value, "t", ALICE).outcome) == (b"v", "not-authentic")
    assert outcome(through, *readers(path), SECRET.hide(b"bob"), value).outcome == "not-authentic"


def test_on_any_other_topic_a_key_passes_and_serves_the_binding(path):
    key, value = through(*writers(path, bind="key"), "alice", b"v", "other")
    assert (key, S4Deserializer(keyring=path, bind="key")(value, "other", key=key)) == (b"alice", b"v")
    reveal = S4KeyDeserializer(keyring=path)
    assert [reveal(each, "other") for each in (HIDDEN[:28], HIDDEN[:-1])] == [HIDDEN[:28], HIDDEN[:-1]]
    assert outcome(reveal, HIDDEN, "other").outcome == "unknown-key"


@pytest.mark.parametrize(
    ("topic", "hidden"),
    [
        *((topic, True) for topic in ["shop-1", "east.t", "t-dlt", "east.t-retry-1000", "copy", "east.copy.DLT"]),
        *((topic, False) for topic in ["T", "t2", "t.east", "shop", "copy-of-copy"]),
    ],
)
def test_writers_and_readers_go_by_the_same_names_whatever_bind_says(path, topic, hidden):
    options = {"keyring": path, "topic_aliases": {"copy": "t", "copy-of-copy": "copy"}}
    record = S4Serializer(**options, bind="topic").record(topic, ALICE, b"v", None)
    assert record.key == S4KeySerializer(**options)(ALICE, topic) == (HIDDEN if hidden else ALICE)
    assert S4Deserializer(**options, bind="topic").record(topic, *record).key == ALICE
    assert outcome(S4Serializer(**options), b"v", topic).outcome == ("misconfigured" if hidden else "ok")


@pytest.mark.parametrize("other", ["*", "t*", "t-dlt"])
def test_a_topic_that_two_secrets_match_cannot_be_used(tmp_path, other):
    path = save(tmp_path, ring(SECRET.line("t"), OTHER.line(other)))
    for serde in *writers(path), *readers(path):
        assert {outcome(serde, given, "t-dlt").outcome for given in (HIDDEN, None)} == {"misconfigured"}


def test_neither_a_plain_topic_nor_accepting_plaintext_lets_a_clear_key_pass(path):
    assert through(*writers(path, plain_topics="t"), ALICE, b"v") == (HIDDEN, b"v")
    for options in {"plain_topics": "t"}, {"plaintext": "accept"}:
        assert outcome(S4Deserializer(keyring=path, **options).record, "t", ALICE, b"v", []).outcome == "not-encrypted"


@pytest.mark.parametrize("kind", [S4Serializer, S4Deserializer])
@pytest.mark.parametrize("value", [b"v", None])
@pytest.mark.parametrize("plain", [[], ["t"]])
def test_a_serde_of_values_alone_is_refused(path, kind, value, plain):
    serde = kind(keyring=path, plain_topics=plain)
    for place in "t", context():
        for key in {}, {"key": ALICE}, {"key": HIDDEN}, {"key": None}:
            with pytest.raises(S4Error, match=r"misconfigured: .*S4Key.*record\(\)") as raised:
                serde(value, place, **key)
            assert "alice" not in everything_in(raised.value)


def test_a_reader_that_lacks_the_secret_and_is_shown_a_hidden_key_is_refused(path, tmp_path):
    key, value = through(*writers(path), ALICE, b"v")
    assert outcome(S4Deserializer(keyring=save(tmp_path, ring())), value, "t", key=key).outcome == "misconfigured"


def test_a_key_serdes_call_vouches_for_one_record_of_its_topic(path):
    (hide, seal), place = writers(path), context(field="none")
    hide(ALICE, place)
    assert [outcome(seal, b"v", place).outcome for _ in range(2)] == ["ok", "misconfigured"]
    hide(ALICE, place)
    assert outcome(hide, 5, place).outcome == outcome(seal, b"v", place).outcome == "misconfigured"
    hide(ALICE, place)
    assert outcome(seal, b"v", place, key=ALICE).outcome == "misconfigured"
    hide(ALICE, place)
    place.topic = "shop-1"
    assert outcome(seal, b"v", place).outcome == "misconfigured"


@pytest.mark.parametrize("secrets", [[], [OTHER.line("t")]], ids=["none", "another"])
@pytest.mark.parametrize("key", [ALICE, None])
def test_a_key_serializer_with_another_keyring_does_not_count(path, tmp_path, secrets, key):
    hide = S4KeySerializer(keyring=save(tmp_path, ring(*secrets)))
    assert outcome(through, hide, S4Serializer(keyring=path), key, b"v").outcome == "misconfigured"


@pytest.mark.parametrize("kind", [S4KeySerializer, S4KeyDeserializer])
def test_a_key_serde_refuses_a_value_which_it_would_leave_plain(path, kind):
    assert outcome(kind(keyring=path), b"v", context("other")).outcome == "misconfigured"


def test_no_flipped_bit_and_no_cut_gives_a_key(path):
    reveal = S4KeyDeserializer(keyring=path)
    seen = {outcome(reveal, each, "t").outcome for each in damaged(HIDDEN)}
    assert seen == {"not-encrypted", "malformed", "unknown-key", "not-authentic"}


def test_the_inner_serde_has_the_clear_key_and_its_failure_does_not_quote_that(path):
    assert S4KeySerializer(lambda key, _: key + b"@example.com", keyring=path)(b"alice", "t") == HIDDEN
    assert S4KeyDeserializer(lambda key, _: key.upper(), keyring=path)(HIDDEN, "t") == ALICE.upper()
    for kind in S4KeySerializer, S4KeyDeserializer:
        serde = kind(lambda key, _: int(key), keyring=path)
        with pytest.raises(S4Error, match="wrapped-serde") as raised:
            serde(HIDDEN if kind is S4KeyDeserializer else ALICE, "t")
        assert ("alice" in everything_in(raised.value), serde(None, "t")) == (False, None)


@pytest.mark.parametrize(("topic", "how", "seen"), [("t", "ignore", 0), ("t", "accept", 1), ("other", "ignore", 1)])
def test_a_schema_id_in_a_header_does_not_decide_how_a_hidden_key_is_read(path, topic, how, seen):
    reveal = S4KeyDeserializer(lambda _, given: len(given.headers), keyring=path, schema_id_header=how)
    assert reveal(S4KeySerializer(keyring=path)(b"k", topic), context(topic, "key", {"__key_schema_id": b"1"})) == seen


def test_a_reader_reloads_for_a_new_secret_and_waits_while_the_file_is_broken(tmp_path, clock):
    path = save(tmp_path, ring())
    reveal, seen = S4KeyDeserializer(keyring=path), []
    for text in ring(), ring(SECRET.line())[:-5], ring(SECRET.line()):
        save(path, text)
        seen.append(outcome(reveal, HIDDEN, "t")[:2])
    assert seen == [("unknown-key", None), ("keys-unavailable", None), ("ok", ALICE)]


@pytest.mark.parametrize("value", [b"v", None])
def test_a_running_writer_of_values_stops_when_its_topic_gets_a_secret(tmp_path, clock, value):
    path = save(tmp_path, ring())
    seal = S4Serializer(keyring=path, plain_topics="t")
    assert seal(value, "t") == value
    save(path, ring(SECRET.line()))
    clock.now += 6
    assert outcome(seal, value, "t").outcome == "misconfigured"


@pytest.mark.parametrize("later", [[], [SECRET.line("shop-*")]], ids=["secret", "pattern"])
def test_a_process_never_drops_a_secret_or_a_pattern_and_warns_once(path, clock, caplog, later):
    hide = S4KeySerializer(keyring=path)
    for text in ring(*later), ring(*later, NamedKey("new").line("read")):
        save(path, text)
        clock.now += 6
        assert hide(ALICE, "t") == HIDDEN
    del hide
    gc.collect()
    assert through(*readers(path), *through(*writers(path), ALICE, b"v")) == (ALICE, b"v")
    assert outcome(S4Serializer(keyring=path), b"v", "t").outcome == "misconfigured"
    assert [(r.levelno, SECRET.id.hex() in r.message) for r in caplog.records] == [(logging.WARNING, True)]


def test_a_secret_that_was_replaced_stops_its_topics(path, clock):
    hide = S4KeySerializer(keyring=path)
    save(path, ring(OTHER.line("t")))
    clock.now += 6
    assert (outcome(hide, ALICE, "t").outcome, hide(ALICE, "shop-1")) == ("misconfigured", HIDDEN)


@pytest.fixture
def kms():
    return MemoryKms()


def down():
    raise TimeoutError


def refuse():
    raise S4KmsRefusedError("no")


def test_a_refusal_stops_the_topics_with_a_secret_and_no_others(tmp_path, clock, kms):
    options = {"keyring": save(tmp_path, locked("t")), "kms": {"memory:main": kms}}
    hide, reveal = S4KeySerializer(**options), S4KeyDeserializer(**options)
    assert reveal(hide(ALICE, "t"), "t") == ALICE
    kms.before = refuse
    clock.now += 301
    assert outcome(hide, ALICE, "t").outcome == outcome(reveal, HIDDEN, "t").outcome == "keys-unavailable"
    assert reveal(hide(ALICE, "other"), "other") == ALICE


def test_no_key_passes_on_the_word_of_a_file_that_the_kms_has_never_opened(tmp_path, kms):
    kms.before = down
    options = {"keyring": save(tmp_path, locked("t")), "kms": {"memory:main": kms}}
    seal = S4Serializer(**options, plain_topics="*")
    assert outcome(S4KeySerializer(**options), ALICE, "other").outcome == "keys-unavailable"
    assert outcome(seal.record, "other", ALICE, b"v", None).outcome == "keys-unavailable"
    assert (outcome(seal, None, "t-dlt").outcome, seal(b"v", "other")) == ("keys-unavailable", b"v")


def test_a_topic_waits_for_a_secret_in_a_newer_file_that_the_kms_has_yet_to_open(tmp_path, clock, kms):
    path = save(tmp_path, locked())
    hide = S4KeySerializer(keyring=path, kms={"memory:main": kms})
    kms.before = down
    save(path, locked("t"))
    clock.now += 6
    assert (outcome(hide, ALICE, "t").outcome, hide(ALICE, "other")) == ("keys-unavailable", ALICE)
    kms.before = lambda: None
    assert hide(ALICE, "t") == HIDDEN


def test_after_an_idle_spell_only_a_topic_with_a_secret_waits_long_for_the_kms(tmp_path, clock, kms, monkeypatch):
    hide = S4KeySerializer(keyring=save(tmp_path, locked("t")), kms={"memory:main": kms})
    release, waits = threading.Event(), []
    kms.before = lambda: release.wait(60)
    clock.now += 3600
    patience = _keys._Round.patience
    monkeypatch.setattr(_keys._Round, "patience", lambda *given: waits.append(patience(*given)) or 0)
    try:
        assert (hide(ALICE, "other"), waits) == (ALICE, [0.5])
        assert (outcome(hide, ALICE, "t").outcome, waits[-1]) == ("keys-unavailable", 5)
    finally:
        release.set()


@pytest.mark.parametrize(
    ("version", "claimed", "opens"),
    [
        (2, ["b * a"], True),
        (1, ["b * a"], False),
        (2, [], False),
        (2, ["*"], False),
        (2, ["a b *"], False),
        (2, ["b * a", "b * a"], False),
    ],
)
def test_a_locked_keyring_must_list_its_secrets(tmp_path, kms, version, claimed, opens):
    claims = [f"record-keys {SECRET.id.hex()} {each}" for each in claimed]
    text = lock(keyring_text(SECRET.line("b,* a b")), claims, version=version)
    options = {"keyring": save(tmp_path, text), "kms": {"memory:main": kms}}
    if opens:
        assert S4KeySerializer(**options)(ALICE, "t") == HIDDEN
    else:
        with pytest.raises(S4ConfigError, match="changed"):
            S4KeySerializer(**options)


def test_version_1_of_a_locked_keyring_has_no_key_of_format_3(tmp_path, kms):
    path = save(tmp_path, lock(ring(), [f"key {KEY.id.hex()} write 3 0"], version=1))
    with pytest.raises(S4ConfigError, match="changed"):
        S4Serializer(keyring=path, kms={"memory:main": kms})
