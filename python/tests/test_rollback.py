"""An older keyring is deployed after a key was revoked."""

import csv
import gc

import pytest

from s4sigma import S4Deserializer, S4Serializer, _history
from support import FIXTURES, NamedKey, keyring_text, outcome, save

OLD, NEW = NamedKey("old"), NamedKey("new")
CASES = list(
    csv.reader(line for line in (FIXTURES.parent / "removed-keys.csv").read_text().splitlines() if line[0] != "#")
)


@pytest.fixture
def path(tmp_path):
    return deploy(tmp_path, OLD)


def deploy(path, key):
    return save(path, keyring_text(key.line()))


def seal(serializer):
    """The id of the key that sealed, or else the reason."""
    result = outcome(serializer, b"v", "t")
    return result.value[5:13] if result.value else result.outcome


@pytest.mark.parametrize(("versions", "gone"), [case[:2] for case in CASES], ids=[case[2] for case in CASES])
def test_the_versions_of_a_keyring_show_which_keys_were_removed(versions, gone):
    history = _history.History("")
    for number, version in enumerate(versions.split()):
        history.note(number, [letter.encode() for letter in version.strip("-")])
    assert "".join(letter for letter in "abc" if history.is_removed(letter.encode())) == gone.strip("-")


def test_a_writer_stops_a_reader_goes_on_and_the_current_keyring_mends_it(path, clock, caplog):
    serializer, deserializer = S4Serializer(keyring=path), S4Deserializer(keyring=path)
    record, seen = serializer(b"v", "t"), []
    for key in NEW, OLD, NEW:
        deploy(path, key)
        clock.now += 6
        seen.append((seal(serializer), outcome(deserializer, record, "t").outcome))
    assert seen == [(NEW.id, "unknown-key"), ("no-writing-key", "ok"), (NEW.id, "unknown-key")]
    assert f"the removed keys {OLD.id.hex()} are back" in caplog.text


def test_the_memory_outlasts_every_instance(path):
    S4Deserializer(keyring=path)
    deploy(path, NEW)
    S4Deserializer(keyring=f"{path.parent}/./{path.name}")
    deploy(path, OLD)
    gc.collect()
    message = outcome(S4Serializer(keyring=path), b"v", "t").message
    assert f"no-writing-key: Topic t. Key {OLD.id.hex()} writes this topic, but it was removed" in message
    assert "Deploy the current keyring" in message


def test_an_open_session_ends_when_another_instance_sees_the_removal(path, clock):
    serializer = S4Serializer(keyring=path)
    assert seal(serializer) == OLD.id
    S4Deserializer(keyring=deploy(path, NEW))
    deploy(path, OLD)
    assert seal(serializer) == "no-writing-key"


def test_another_keyring_with_the_same_key_is_not_hurt(path, tmp_path):
    other = S4Serializer(keyring=deploy(tmp_path, OLD))
    S4Serializer(keyring=path)
    assert (seal(S4Serializer(keyring=deploy(path, NEW))), seal(other)) == (NEW.id, OLD.id)


def test_a_version_that_opens_late_removes_no_key_of_a_later_one():
    history = _history.History("")
    history.note(2, [OLD.id, NEW.id])
    history.note(1, [OLD.id])
    assert not history.is_removed(NEW.id)


def test_only_the_earliest_removals_are_forgotten(monkeypatch):
    monkeypatch.setattr(_history, "MAX_REMOVED", 2)
    history, ids = _history.History(""), [b"a", b"b", b"c", b"d"]
    for number, key in enumerate(ids):
        history.note(number, [key])
    assert list(map(history.is_removed, ids)) == [False, True, True, False]


def test_only_files_that_have_long_been_unused_are_forgotten(tmp_path, monkeypatch):
    monkeypatch.setattr(_history, "MAX_UNUSED", 2)
    monkeypatch.setattr(_history, "_recent", type(_history._recent)())
    held, unused = deploy(tmp_path, OLD), deploy(tmp_path, OLD)
    holder = S4Deserializer(keyring=held)
    S4Deserializer(keyring=unused)
    for path in held, unused, tmp_path, tmp_path:
        S4Deserializer(keyring=deploy(path, NEW))
    gc.collect()
    assert [seal(S4Serializer(keyring=deploy(path, OLD))) for path in (held, unused)] == ["no-writing-key", OLD.id]
    del holder
