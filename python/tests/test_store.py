"""The client of a store of personal keys. interop/test_erasure.py has it on PostgreSQL, and beside Java."""

import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from s4sigma import S4ConfigError, S4Deserializer, S4Error, S4Serializer
from s4sigma._store import cache, known, queries, sqlite
from s4sigma._store.postgres_url import PostgresUrl
from stores import FileStore
from support import Gate, NamedKey, everything_in, in_child, keyring_text, outcome, save


@pytest.fixture
def store(tmp_path):
    return FileStore(tmp_path / "people #1 %41.db")


@pytest.fixture
def options(tmp_path, store, clock, monkeypatch):
    monkeypatch.setattr(cache, "time", clock)
    return {"keyring": save(tmp_path, keyring_text(NamedKey("main", 3).line())), "person_store": store.url}


def writer(options):
    serializer = S4Serializer(**options, person="key")
    return lambda name: serializer(name, "t", key=name)


def reader(options):
    deserializer = S4Deserializer(**options)
    return lambda record: outcome(deserializer, record, "t").outcome


@pytest.fixture
def asked(monkeypatch):
    """Every statement so far."""
    statements, run = [], sqlite.Sqlite.run
    monkeypatch.setattr(sqlite.Sqlite, "run", lambda *given: statements.append(given[1]) or run(*given))
    return statements


@pytest.mark.parametrize(("ours", "its"), [(1000, 60_000), (60_000, 1000)])
def test_an_erasure_reaches_a_busy_key_within_the_lesser_limit(store, options, clock, ours, its):
    store.sql("UPDATE s4_store SET recheck_ms = ?", its)
    options["person_recheck_ms"] = ours
    seal, read = writer(options), reader(options)
    before, bobs = seal("alice"), seal("bob")
    assert read(before) == "ok"
    store.erase("alice")
    for _ in range(4):
        read(seal("alice"))
        clock.now += 0.25
    assert [read(before), read(bobs), read(seal("alice")), store.count()] == ["erased", "ok", "ok", 3]


def test_one_query_rechecks_every_key(store, options, clock, asked):
    seal, read = writer(options), reader(options)
    records = [seal(name) for name in "abcdef"]
    assert set(map(read, records)) == {"ok"}
    for erased, name in enumerate("ab", 1):
        store.erase(name)
        clock.now += 60
        asked.clear()
        assert list(map(read, records)) == ["erased"] * erased + ["ok"] * (6 - erased)
        assert len(asked) == 1


def test_more_erasures_than_an_answer_holds_are_not_missed(store, options, clock, monkeypatch):
    for module in known, queries:
        monkeypatch.setattr(module, "MAX_ERASURES", 2)
    seal, read = writer(options), reader(options)
    for names in "abc", "def":
        records = [seal(name) for name in names]
        assert set(map(read, records)) == {"ok"}
        for name in names:
            store.erase(name)
        clock.now += 60
        assert set(map(read, records)) == {"erased"}


def test_a_term_runs_from_the_question_and_not_from_the_answer(store, options, clock, monkeypatch):
    read, record, recheck = reader(options), writer(options)("alice"), queries.recheck

    def late(*given):
        monkeypatch.setattr(queries, "recheck", recheck)
        answer = recheck(*given)
        store.erase("alice")
        clock.now += 60
        return answer

    assert read(record) == "ok"
    monkeypatch.setattr(queries, "recheck", late)
    clock.now += 60
    assert read(record) == "erased"


def test_an_outage_stops_records_only_past_the_limit(store, options, clock, asked, monkeypatch, caplog):
    monkeypatch.setattr(sqlite, "PATIENCE", 0)
    seal, read = writer(options), reader(options)
    alices, bobs = seal("alice"), seal("bob")
    assert read(alices) == "ok"
    with store.connect() as other:
        other.execute("BEGIN EXCLUSIVE")
        late = reader(options)
        clock.now += 59
        assert [read(alices), outcome(seal, "alice").outcome] == ["ok", "ok"]
        assert {read(bobs), late(bobs), outcome(seal, "carol").outcome} == {"keys-unavailable"}
        clock.now += 1
        assert {read(alices), outcome(seal, "alice").outcome} == {"keys-unavailable"}
        asked.clear()
        assert (read(alices), asked) == ("keys-unavailable", [])
    clock.now += 1
    assert {read(alices), late(bobs), read(seal("carol"))} == {"ok"}
    assert caplog.text.count("database is locked") == 3


@pytest.mark.parametrize("shown_by", ["a recheck", "a lookup"])
def test_after_a_restore_a_lost_key_is_unknown_and_seals_nothing_more(store, options, clock, tmp_path, shown_by):
    seal, read = writer(options), reader(options)
    alices = seal("alice")
    shutil.copy(store.path, tmp_path / "backup")
    bobs = seal("bob")
    assert read(bobs) == "ok"
    (tmp_path / "backup").replace(store.path)
    if shown_by == "a recheck":
        clock.now += 60
    else:
        assert read(seal("carol")) == "ok"
    assert [read(bobs), read(alices), reader(options)(seal("bob"))] == ["unknown-key", "ok", "ok"]


def test_an_erasure_after_a_restore_is_seen_although_its_number_is_lower(store, options, clock, tmp_path):
    seal, read = writer(options), reader(options)
    alices, bobs = seal("alice"), seal("bob")
    shutil.copy(store.path, tmp_path / "backup")
    store.sql("UPDATE s4_store SET last_erasure = 1 << 30")
    store.erase("alice")
    clock.now += 60
    assert [read(alices), read(bobs)] == ["erased", "ok"]
    (tmp_path / "backup").replace(store.path)
    store.erase("bob")
    clock.now += 60
    assert [read(alices), read(bobs)] == ["ok", "erased"]


def test_a_writer_takes_the_name_key_of_a_store_that_replaced_its_own(store, options, tmp_path):
    seal, other = writer(options), FileStore(tmp_path / "other.db", seed=2)
    seal("alice")
    other.path = other.path.replace(store.path)
    seal("bob")
    assert (other.knows("bob"), other.count()) == (True, 1)


def test_a_damaged_key_is_never_used_nor_taken_for_an_erasure(store, options):
    record = writer(options)("alice")
    for secret in bytes(32), b"short", "text", None:
        store.sql("UPDATE s4_people SET secret = ?", secret)
        assert (reader(options)(record), outcome(writer(options), "alice").outcome) == ("misconfigured",) * 2


def test_the_cache_is_bounded_and_holds_no_name(options, monkeypatch):
    monkeypatch.setattr(known, "MAX_PEOPLE", 3)
    serializer, read = S4Serializer(**options, person="key"), reader(options)
    assert {read(serializer(b"v", "t", key=f"alice{n % 5}")) for n in range(10)} == {"ok"}
    held = serializer._people._known()
    assert (len(held.by_id), len(held._ids), "alice" in repr(vars(held))) == (3, 3, False)


def test_writers_that_race_for_a_new_person_all_take_the_first_key(store, options, monkeypatch):
    barrier, insert = threading.Barrier(6, timeout=60), queries.insert
    monkeypatch.setattr(queries, "insert", lambda *given: (barrier.wait(), insert(*given)))
    with ThreadPoolExecutor(6) as threads:
        records = list(threads.map(lambda _: writer(options)("alice"), range(6)))
    assert (set(map(reader(options), records)), store.count()) == ({"ok"}, 1)


def test_no_thread_uses_a_key_while_an_overdue_recheck_runs(store, options, clock, monkeypatch):
    read, record, gate = reader(options), writer(options)("alice"), Gate(queries.recheck)
    assert read(record) == "ok"
    store.erase("alice")
    clock.now += 60
    monkeypatch.setattr(queries, "recheck", gate)
    assert gate.crowd(lambda: read(record)) == {"erased"}


@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_fork_while_another_thread_asks_the_store_blocks_nothing(store, options, monkeypatch):
    seal, connect = writer(options), sqlite.Sqlite._connect

    def locking(database):
        monkeypatch.setattr(sqlite.Sqlite, "_connect", connect)
        connection = connect(database)
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("SELECT * FROM s4_store").fetchall()
        return gate(connection)

    gate = Gate(lambda connection: connection)
    monkeypatch.setattr(sqlite.Sqlite, "_connect", locking)
    with ThreadPoolExecutor(1) as threads:
        parents = threads.submit(seal, "alice")
        assert gate.reached.wait(60)
        threading.Timer(0.2, gate.opened.set).start()
        records = [in_child(lambda: seal("bob")), parents.result()]
    assert (set(map(reader(options), records)), store.count()) == ({"ok"}, 2)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda store: store.path.unlink(), "is not there.*s4 people init"),
        (lambda store: store.path.write_bytes(b""), "has no tables.*s4 people init"),
        (lambda store: store.path.write_bytes(b"alice\n" * 99), "is no SQLite file"),
        (lambda store: store.sql("DROP TABLE s4_people"), "has no tables"),
        (lambda store: store.sql("DELETE FROM s4_store"), "has lost rows"),
        (lambda store: store.sql("UPDATE s4_store SET version = 2"), "has version 2.*Upgrade"),
    ],
)
def test_what_is_no_store_is_refused_at_the_start_and_left_as_it_is(store, options, spoil, message):
    spoil(store)
    files = {path: path.read_bytes() for path in store.path.parent.iterdir()}
    for make in writer, reader:
        with pytest.raises(S4ConfigError, match=message):
            make(options)
    assert files == {path: path.read_bytes() for path in store.path.parent.iterdir()}


def test_a_store_that_goes_away_is_not_made_again(store, options, clock):
    seal = writer(options)
    store.path.unlink()
    clock.now += 60
    with pytest.raises(S4Error, match=r"keys-unavailable.*is not there"):
        seal("alice")
    assert not store.path.exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({"person_store": url}, "takes jdbc:sqlite:PATH") for url in ("", "people.db", "jdbc:sqlite::memory:", 7)),
        ({"person_store": "jdbc:sqlite:file:SECRET"}, "plain path"),
        ({"person_store": "jdbc:sqlite:a?SECRET"}, "plain path"),
        ({"person_store": "jdbc:postgresql://127.0.0.1/d?sslPassword=SECRET"}, "no login"),
        ({"person_store": "jdbc:postgresql://me:SECRET@127.0.0.1/d"}, "no login"),
        ({"person_store": None, "person_store_user": "me"}, "does nothing without person_store"),
        ({"person_recheck_ms": 99}, "100 or more"),
    ],
)
def test_bad_options_are_refused_and_not_shown(options, change, message):
    with pytest.raises(S4ConfigError, match=message) as raised:
        reader(options | change)
    assert "SECRET" not in everything_in(raised.value)


def test_postgresql_without_its_driver_names_the_extra(options, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "s4sigma._store.postgres", raising=False)
    with pytest.raises(S4ConfigError, match=r"python\[postgres\]"):
        reader(options | {"person_store": "jdbc:postgresql://127.0.0.1/d"})


def parameters(rest):
    """This only reads the URL, and connects to nothing."""
    return PostgresUrl(f"jdbc:postgresql://{rest}", "me").parameters


@pytest.mark.parametrize(
    ("rest", "mode"),
    [
        ("localhost,127.0.0.1:1,[::1]:2/d", "prefer"),
        ("127.0.0.1/d?ssl", "verify-full"),
        ("db.example/d", "verify-full"),
        ("db.example/d?ssl=false", "verify-full"),
        ("localhost,db.example/d", "verify-full"),
        ("127.0.0.1.example/d", "verify-full"),
        ("db.example/d?sslmode=Disable", "disable"),
    ],
)
def test_a_server_is_verified_unless_it_is_on_this_machine_or_the_url_says_otherwise(rest, mode):
    assert parameters(rest)["sslmode"] == mode


def test_a_url_means_what_it_means_to_jdbc():
    expected = {"host": "a,::1", "port": "5432,7", "dbname": "my db", "user": "you", "sslrootcert": "/c a"}
    found = parameters("a,[::1]:7/my%20db?user=you&targetServerType=primary&sslrootcert=%2Fc+a")
    assert found == found | expected | {"target_session_attrs": "primary"}


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        *((rest, "bad URL") for rest in ("a", "/d", "a:0/d", "a:x/d", "a,/d", "a..b/d", "a/d/e", "a/d%00", "%2Ftmp/d")),
        ("a/d?sslfactory=SECRET", "option sslfactory"),
        ("a/d?SSLMODE=require", "option SSLMODE"),
        ("a/d?SECRET-1", "odd name"),
        ("a/d?sslmode=SECRET", "value of sslmode"),
        ("a/d?sslkey=SECRET.p12", "value of sslkey"),
        ("a/d?targetServerType=secondary", "value of targetServerType"),
    ],
)
def test_a_url_that_cannot_be_honoured_is_refused(rest, message):
    with pytest.raises(S4ConfigError, match=message) as raised:
        parameters(rest)
    assert "SECRET" not in everything_in(raised.value)
