"""No state of a session may be used twice, whatever threads and processes do."""

import copy
import ctypes
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from s4sigma import S4Deserializer, S4Error, S4Serializer, _history, _record, _windows, _writer
from support import FIXTURES, AnySession, NamedKey, in_child, keyring_text, outcome, pad, save

pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")


def place(record):
    """The session id and the sequence number."""
    return record[13:21], int.from_bytes(record[21:25], "big")


def test_a_topic_has_one_session_and_a_named_partition_its_own(keyring):
    serializer = S4Serializer(keyring=keyring)
    places = [("a", None), ("b", None), ("a", 0), ("a", 1)]
    first, second = ([place(serializer(b"v", t, partition=p)) for t, p in places] for _ in range(2))
    assert len({session for session, _ in first}) == 4
    assert second == [(session, 1) for session, _ in first]


def test_a_full_session_is_followed_by_a_new_one(keyring):
    serializer = S4Serializer(keyring=keyring)
    serializer(b"v", "t")
    [session] = serializer._writer._sessions.get()[1].values()
    session.next = (2**32 - 1, *session.next[1:])
    last, following = serializer(b"v", "t"), serializer(b"v", "t")
    assert (place(last)[1], place(following)[1]) == (2**32 - 1, 0)
    assert place(last)[0] != place(following)[0]
    assert S4Deserializer(keyring=keyring)(last, "t") == b"v"


def test_only_the_idlest_session_ends_at_the_limit(keyring):
    serializer = S4Serializer(keyring=keyring)
    for partition in [*range(_writer.MAX_SESSIONS), 0, _writer.MAX_SESSIONS]:
        serializer(b"", "t", partition=partition)
    assert [place(serializer(b"", "t", partition=partition))[1] for partition in (0, 2, 1)] == [2, 1, 0]


@pytest.fixture
def eager_switching():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(before)


@pytest.mark.usefixtures("eager_switching")
def test_threads_share_an_instance_and_its_session(version):
    path = FIXTURES / f"version-{version}.keyring"
    serializer, deserializer = (kind(keyring=path, keyring_reload_ms=10) for kind in (S4Serializer, S4Deserializer))
    values = [b"%d, " % n * (n % 900) for n in range(2000)]
    with ThreadPoolExecutor(8) as threads:
        records = list(threads.map(lambda value: serializer(value, "orders"), values))
        assert list(threads.map(lambda record: deserializer(record, "orders"), records)) == values
    assert sorted(map(place, records)) == [(place(records[0])[0], n) for n in range(2000)]


@pytest.mark.parametrize("how", ["os.fork", "a fork from C, which runs no hook", "a process id that is used again"])
def test_a_forked_process_never_continues_its_parents_session(keyring, how, monkeypatch):
    if "again" in how:
        monkeypatch.setattr(os, "getpid", lambda: 7)
    fork = ctypes.PyDLL(None).fork if "from C" in how else os.fork
    serializer = S4Serializer(keyring=keyring)

    def seal():
        return [serializer(b"same", "t"), serializer(b"same", "t", partition=0)]

    before = seal()
    children = in_child(seal, fork) + in_child(seal, fork) + in_child(lambda: seal() + in_child(seal, fork), fork)
    after = seal()
    assert [place(record)[1] for record in children] == [0] * 8
    assert len({place(record)[0] for record in before + children}) == 10
    assert list(map(place, after)) == [(place(record)[0], 1) for record in before]
    assert len({record[-48:-16] for record in before + children + after}) == 12
    assert {S4Deserializer(keyring=keyring)(record, "t") for record in children} == {b"same"}


def test_a_fork_while_other_threads_hold_the_locks_blocks_nothing(tmp_path):
    path = save(tmp_path, keyring_text(NamedKey("old", 1).line()))
    deserializer, serializer = S4Deserializer(keyring=path), S4Serializer(keyring=path, keyring_reload_ms=10)
    serializer._keys._due = 0
    save(path, keyring_text(NamedKey("new", 1).line()))
    held = serializer._writer._sessions, serializer._keys._rounds, deserializer._keys._rounds
    for each in (*held, deserializer._reader._windows):
        each.get()[0].acquire()
    record, value = in_child(lambda: (sealed := serializer(b"v", "t"), deserializer(sealed, "t")))
    assert (record[5:13], value) == (NamedKey("new", 1).id, b"v")


def test_a_forked_process_remembers_the_keys_that_its_parent_saw_removed(tmp_path):
    for name in "old", "new", "old":
        path = save(tmp_path / "ring", keyring_text(NamedKey(name).line()))
        history = S4Deserializer(keyring=path)._keys._history
    with history._reading.get()[0], history._noting.get()[0], _history._lock.get()[0]:
        assert in_child(lambda: outcome(S4Serializer(keyring=path), b"v", "t").outcome) == "no-writing-key"


@pytest.mark.parametrize("clone", [pickle.dumps, copy.deepcopy])
def test_a_session_cannot_be_cloned(keyring, clone):
    with pytest.raises(TypeError, match="forked"):
        clone(S4Serializer(keyring=keyring))


def test_an_error_can_be_sent_to_another_process():
    error = pickle.loads(pickle.dumps(S4Error("keys-unavailable", "Wait.")))
    assert (error.reason, error.retriable, str(error)) == ("keys-unavailable", True, "keys-unavailable: Wait.")


def test_a_reader_forgets_only_the_idlest_stream_and_never_for_a_session_in_the_default_mode(tmp_path, monkeypatch):
    monkeypatch.setattr(_windows, "MAX_LINKED", 3)
    monkeypatch.setattr(_windows, "MAX_OTHERS", 3)
    key = NamedKey("k", 1)
    deserializer = S4Deserializer(keyring=save(tmp_path, keyring_text(key.line())))
    sessions = [AnySession(key, bytes([n]) * 8, bytes([n]) * 32) for n in range(20)]

    def read(n, flags=0):
        return outcome(deserializer, sessions[n].seal(pad(b"v", 2), flags), "t").outcome

    assert {read(n, flags) for n in range(3) for flags in (_record.HAS_WINDOW, 0)} == {"ok"}
    assert {read(n, _record.HAS_WINDOW) for n in range(3, 20)} == {"ok"}
    assert [read(n) for n in (1, 0, 2, 19, 0, 1, 3)] == ["ok"] * 5 + ["not-synchronized"] * 2
