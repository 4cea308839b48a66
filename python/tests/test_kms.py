"""Locked keyrings: what is asked when, and what an outage or a refusal does."""

import threading

import pytest

from s4sigma import S4ConfigError, S4Deserializer, S4KmsRefusedError, S4Serializer, _keys
from support import FIXTURES, Gate, MemoryKms, NamedKey, keyring_text, lock, outcome, save

MAIN, BACKUP = "memory:main", "memory:slot=2;object=backup"
OLD, NEW = NamedKey("old"), NamedKey("new")


def locked(key):
    return lock(keyring_text(key.line()), [f"key {key.id.hex()} write 2 0"], [MAIN, BACKUP])


def refuse():
    raise S4KmsRefusedError("access is denied")


def fail():
    raise PermissionError("token s.SECRET")


@pytest.fixture
def kms():
    return {MAIN: MemoryKms(MAIN), BACKUP: MemoryKms(BACKUP)}


@pytest.fixture
def path(tmp_path):
    return save(tmp_path, locked(OLD))


def answer(kms, main, backup):
    kms[MAIN].before, kms[BACKUP].before = main, backup


def records(folder):
    return [S4Serializer(keyring=save(folder, keyring_text(key.line())))(b"v", "t") for key in (OLD, NEW)]


def seal(serializer):
    return outcome(serializer, b"v", "t")


@pytest.mark.parametrize("uri", [MAIN, BACKUP])
def test_what_java_locked_opens_under_each_kms_key(version, uri):
    path = FIXTURES / f"locked-{1 + (version == 3)}-of-version-{version}.keyring"
    record = S4Serializer(keyring=path, kms={uri: MemoryKms(uri)}).record("orders", b"k", b"v", [])
    assert S4Deserializer(keyring=FIXTURES / f"version-{version}.keyring").record("orders", *record) == (b"k", b"v", [])


@pytest.mark.parametrize("encoding", ["utf-16le-marked", "utf-32be"])
def test_a_locked_keyring_may_hold_utf_16_or_utf_32(encoding):
    path = FIXTURES / f"locked-1-of-version-1-in-{encoding}.keyring"
    record = S4Serializer(keyring=path, kms={MAIN: MemoryKms(MAIN)})(b"v", "orders")
    assert S4Deserializer(keyring=FIXTURES / "version-1.keyring")(record, "orders") == b"v"


@pytest.mark.parametrize("name", ["locked-1-of-version-1", "locked-2-of-version-3"])
def test_no_changed_character_gives_keys(tmp_path, kms, name):
    text = (FIXTURES / f"{name}.keyring").read_text()
    for at in range(len(text)):
        path = save(tmp_path, text[:at] + ("1" if text[at] == "0" else "0") + text[at + 1 :])
        with pytest.raises(S4ConfigError):
            S4Serializer(keyring=path, kms=kms)


def test_the_file_decides_neither_whether_nor_where_to_ask(path, keyring, kms):
    other = MemoryKms("memory:other")
    for file, given, message in (
        (path, None, "It is locked. Pass kms="),
        (path, {"memory:other": other}, "one of its URIs"),
        (keyring, kms, "not locked"),
    ):
        with pytest.raises(S4ConfigError, match=message):
            S4Serializer(keyring=file, kms=given)
    assert other.calls == 0


def test_a_plain_file_does_not_replace_a_locked_one(path, kms, clock):
    serializer = S4Serializer(keyring=path, kms=kms)
    save(path, keyring_text(NEW.line()))
    clock.now += 6
    assert seal(serializer).value[5:13] == OLD.id


def test_the_kms_is_asked_at_the_start_at_a_change_and_at_the_interval(path, kms, clock):
    serializer, calls = S4Serializer(keyring=path, kms=kms), []
    for seconds, change in (0, False), (290, False), (11, False), (6, False), (6, True):
        clock.now += seconds
        if change:
            save(path, locked(NEW))
        assert seal(serializer).value[5:13] == (NEW if change else OLD).id
        calls.append(kms[MAIN].calls)
    assert (calls, kms[BACKUP].calls) == ([1, 1, 2, 2, 3], 0)


def test_a_refusal_under_every_key_stops_the_work_until_a_yes(path, kms, clock):
    serializer, deserializer = S4Serializer(keyring=path, kms=kms), S4Deserializer(keyring=path, kms=kms)
    record, seen = serializer(b"v", "t"), []
    for main, backup in (fail, fail), (refuse, fail), (refuse, refuse), (fail, fail), (refuse, lambda: None):
        answer(kms, main, backup)
        clock.now += 301
        seen.append({seal(serializer).outcome, outcome(deserializer, record, "t").outcome})
    assert seen == [{"ok"}, {"ok"}, {"keys-unavailable"}, {"keys-unavailable"}, {"ok"}]


def test_a_client_starts_in_an_outage_and_hides_the_functions_message(path, kms, caplog):
    answer(kms, fail, refuse)
    serializer = S4Serializer(keyring=path, kms=kms)
    result = seal(serializer)
    assert result.outcome == "keys-unavailable"
    assert f"{MAIN} failed with PermissionError" in result.message
    assert f"{BACKUP} refused: access is denied" in result.message
    assert "SECRET" not in result.message + caplog.text
    answer(kms, lambda: None, refuse)
    assert seal(serializer).outcome == "ok"


def test_a_key_in_a_file_that_cannot_be_opened_yet_is_unavailable_and_not_unknown(path, kms, tmp_path):
    deserializer = S4Deserializer(keyring=path, kms=kms)
    old, new = records(tmp_path)
    assert outcome(deserializer, new, "t").outcome == "unknown-key"
    save(path, locked(NEW))
    answer(kms, fail, fail)
    assert [outcome(deserializer, record, "t").outcome for record in (new, old)] == ["keys-unavailable", "ok"]
    answer(kms, lambda: None, fail)
    assert deserializer(new, "t") == b"v"


@pytest.fixture
def waits(monkeypatch):
    """How long each call was ready to wait for the KMS."""
    waits, join = [], threading.Thread.join
    monkeypatch.setattr(
        threading.Thread, "join", lambda thread, timeout: waits.append(timeout) or join(thread, timeout)
    )
    return waits


def stay_busy(clock, seconds, work):
    """Lets the time pass with no idle spell, up to just before the next call."""
    for _ in range(seconds - 1):
        clock.now += 1
        work()
    clock.now += 1


def test_only_a_call_without_its_key_or_after_an_idle_spell_waits_long(path, kms, clock, waits, tmp_path):
    deserializer = S4Deserializer(keyring=path, kms=kms)
    old, new = records(tmp_path)
    stay_busy(clock, 300, lambda: deserializer(old, "t"))
    waits.clear()
    for record in old, old, new:
        clock.now += 1
        outcome(deserializer, record, "t")
    clock.now += 3600
    deserializer._keys.current()  # A call would first ask for the record-key secrets, which waits only briefly.
    assert waits == [0.5, 5, 5]


def test_a_recheck_that_failed_is_made_again_at_the_next_reload(path, kms, clock):
    serializer = S4Serializer(keyring=path, kms=kms)
    for seconds, answers, expected in (301, fail, "ok"), (4, refuse, "ok"), (2, refuse, "keys-unavailable"):
        answer(kms, answers, answers)
        clock.now += seconds
        assert seal(serializer).outcome == expected


@pytest.mark.parametrize("recheck_first", [False, True])
def test_a_kms_that_hangs_fails_only_new_keys_and_those_as_retriable(path, kms, clock, monkeypatch, recheck_first):
    deserializer, release = S4Deserializer(keyring=path, kms=kms), threading.Event()
    old, new = records(path.parent)
    answer(kms, lambda: release.wait(60), fail)
    if recheck_first:
        stay_busy(clock, 300, lambda: deserializer(old, "t"))
    monkeypatch.setattr(_keys, "SHORT_WAIT", 0.01)
    monkeypatch.setattr(_keys, "LONG_WAIT", 0.01)
    if recheck_first:
        assert deserializer(old, "t") == b"v"
    save(path, locked(NEW))
    for _ in range(10):
        assert [outcome(deserializer, record, "t").outcome for record in (new, old)] == ["keys-unavailable", "ok"]
        clock.now += 301
    [asking] = [thread for thread in threading.enumerate() if thread.name == "s4sigma-kms"]
    release.set()
    asking.join()
    assert kms[MAIN].calls == 2


@pytest.mark.parametrize("change", ["refusal", "removal"])
def test_no_thread_uses_the_old_keys_while_another_asks_the_kms(path, kms, clock, change):
    deserializer, (old, _) = S4Deserializer(keyring=path, kms=kms), records(path.parent)
    gate = Gate(refuse if change == "refusal" else lambda: None)
    answer(kms, gate, refuse)
    if change == "removal":
        save(path, locked(NEW))
    clock.now += 3600 if change == "refusal" else 60
    outcomes = gate.crowd(lambda: outcome(deserializer, old, "t").outcome)
    assert outcomes == {"keys-unavailable" if change == "refusal" else "unknown-key"}


def test_after_an_idle_spell_a_slow_kms_is_no_yes_until_it_has_failed(path, kms, clock, monkeypatch):
    serializer, release = S4Serializer(keyring=path, kms=kms), threading.Event()
    answer(kms, lambda: release.wait(60) and fail(), fail)
    for expected in "keys-unavailable", "ok":
        release.clear()
        clock.now += 3600
        with monkeypatch.context() as patch:
            patch.setattr(_keys, "LONG_WAIT", 0.01)
            assert [seal(serializer).outcome for _ in range(3)] == [expected] * 3
        release.set()
        assert seal(serializer).outcome == "ok"


def test_a_locked_file_does_not_bring_a_removed_key_back_to_writing(path, kms, clock):
    serializer, seen = S4Serializer(keyring=path, kms=kms), []
    for key in NEW, OLD, NEW:
        save(path, locked(key))
        clock.now += 6
        seen.append(seal(serializer).outcome)
    assert seen == ["ok", "no-writing-key", "ok"]


def test_past_the_limit_of_an_outage_records_fail_until_the_next_yes(path, kms, clock):
    options = {"keyring": path, "kms": kms, "kms_max_outage_ms": 600_000}
    serializer, deserializer = S4Serializer(**options), S4Deserializer(**options)
    record, seen = serializer(b"v", "t"), []
    for seconds, main in (599, fail), (2, fail), (1, lambda: None), (599, fail), (2, fail):
        answer(kms, main, fail)
        clock.now += seconds
        seen.append({seal(serializer).outcome, outcome(deserializer, record, "t").outcome})
    assert seen == [{"ok"}, {"keys-unavailable"}, {"ok"}, {"ok"}, {"keys-unavailable"}]
    assert f"kms_max_outage_ms. The KMS has not opened the keyring. {MAIN} failed" in seal(serializer).message


def test_the_limit_holds_while_the_kms_hangs(path, kms, clock, monkeypatch):
    serializer, release = S4Serializer(keyring=path, kms=kms, kms_max_outage_ms=600_000), threading.Event()
    answer(kms, lambda: release.wait(60), fail)
    stay_busy(clock, 300, lambda: seal(serializer))
    with monkeypatch.context() as patch:
        patch.setattr(_keys, "SHORT_WAIT", 0.01)
        patch.setattr(_keys, "LONG_WAIT", 0.01)
        assert seal(serializer).outcome == "ok"
        clock.now += 301
        assert "kms_max_outage_ms. It has not answered yet" in seal(serializer).message
    release.set()
    assert seal(serializer).outcome == "ok"


def test_an_idle_spell_is_no_outage(path, kms, clock):
    serializer = S4Serializer(keyring=path, kms=kms, kms_recheck_ms=100, kms_max_outage_ms=100)
    for seconds in [3600] + [0.11] * 10:
        clock.now += seconds
        assert seal(serializer).outcome == "ok"


@pytest.mark.parametrize("limit", [299_999, 0, -1, True, 600_000.0, "600000"])
def test_a_senseless_limit_is_refused(path, kms, limit):
    with pytest.raises(S4ConfigError, match="no less than kms_recheck_ms"):
        S4Serializer(keyring=path, kms=kms, kms_max_outage_ms=limit)


def test_a_limit_without_a_kms_is_refused(keyring):
    with pytest.raises(S4ConfigError, match="without kms="):
        S4Deserializer(keyring=keyring, kms_max_outage_ms=600_000)


def test_an_error_names_what_is_wrong_now(path, kms):
    answer(kms, fail, fail)
    serializer = S4Serializer(keyring=path, kms=kms)
    path.unlink()
    assert "no such file" in seal(serializer).message


def test_the_kms_is_asked_even_where_no_thread_can_start(path, kms, clock, monkeypatch):
    def cannot_start(_):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    serializer = S4Serializer(keyring=path, kms=kms)
    monkeypatch.setattr(threading.Thread, "start", cannot_start)
    answer(kms, refuse, refuse)
    clock.now += 301
    assert seal(serializer).outcome == "keys-unavailable"


@pytest.mark.parametrize("returned", [None, "text", bytes(16)])
def test_a_function_that_returns_no_data_key_is_named(path, returned):
    assert "must return the data key" in seal(S4Serializer(keyring=path, kms={MAIN: lambda *_: returned})).message
