"""Python and Java on one store of personal keys, which the tool makes: in SQLite, and on a real PostgreSQL."""

import contextlib
import itertools
import json
import random
import shutil
import sqlite3
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from clients import snippet, until
from java import Item, java_settings, s4
from s4sigma import S4ConfigError, S4Deserializer, S4Serializer
from s4sigma._store import sqlite
from support import NamedKey, NamedSecret, everything_in, in_child, keyring_text, outcome, save, whole
from test_differential import as_json, random_type

_names = itertools.count()


class Store:
    def __init__(self, folder, **store):
        keyring = save(folder, keyring_text(NamedKey("main", 3).line(), NamedSecret("secret").line("hidden")))
        self.folder, self.options = folder, {"keyring": keyring, **store}
        self._flags = [f"--{name.removeprefix('person_').replace('_', '-')}={value}" for name, value in store.items()]

    def init(self):
        self.tool("init", "--recheck-ms", 500)
        return self

    def tool(self, *arguments, stdin=""):
        return s4("people", *arguments, *self._flags, cwd=self.folder, stdin=stdin)

    def erase(self, *names):
        self.tool("erase", "--yes", "-", stdin="\n".join(names))

    def writer(self, **options):
        serializer = S4Serializer(**self.options | options, person="key")
        return lambda name: serializer(b"v", "t", key=name)

    def reader(self, **options):
        deserializer = S4Deserializer(**self.options | options)
        return lambda record: outcome(deserializer, record, "t").outcome


class InSqlite(Store):
    def __init__(self, folder, template=None):
        self.file = folder / "people.db"
        if template:
            shutil.copy(template.file, self.file)
        super().__init__(folder, person_store=f"jdbc:sqlite:{self.file}")

    def back_up(self):
        return shutil.copy(self.file, self.folder / "backup")

    def restore(self, backup):
        backup.replace(self.file)

    @contextlib.contextmanager
    def down(self):
        with contextlib.closing(sqlite3.connect(self.file)) as other, pytest.MonkeyPatch.context() as patch:
            patch.setattr(sqlite, "PATIENCE", 0)
            other.execute("BEGIN EXCLUSIVE")
            yield


class InPostgres(Store):
    def __init__(self, folder, peer, template=None):
        self._peer, self.database = peer, f"people{next(_names)}"
        original = template.database if template else "template0"
        self.server("sql", sql=f"CREATE DATABASE {self.database} TEMPLATE {original}", database="postgres")
        self.url, self.password_file = self.server("url"), Path(self.server("password-file"))
        login = {"person_store_user": "admin", "person_store_password_file": self.password_file}
        super().__init__(folder, person_store=self.url, **login)

    def server(self, do, **settings):
        return self._peer.ask("postgres", {"do": do, "database": self.database, **settings}, [])[0].value.decode()

    def back_up(self):
        return self.server("dump")

    def restore(self, backup):
        self.server("sql", sql=backup)

    @contextlib.contextmanager
    def down(self):
        self.server("stop")
        try:
            yield
        finally:
            self.server("start")


@pytest.fixture(scope="module")
def templates(tmp_path_factory, peer):
    """Each test gets a copy, which is quicker than starting the tool."""
    folder = tmp_path_factory.mktemp("templates")
    return {"sqlite": InSqlite(folder).init(), "postgres": InPostgres(folder, peer).init()}


@pytest.fixture
def in_sqlite(tmp_path, templates):
    return InSqlite(tmp_path, templates["sqlite"])


@pytest.fixture
def postgres(tmp_path, peer, templates):
    return InPostgres(tmp_path, peer, templates["postgres"])


@pytest.fixture(params=["in_sqlite", "postgres"])
def store(request):
    return request.getfixturevalue(request.param)


def items(topic, results):
    return [Item(topic, each.value, each.key, each.headers) for each in results]


def read_by_both(peer, options, deserializer, sealed, parse=lambda value: value):
    def seen(result):
        return result.outcome, result.key, result.value and parse(result.value), result.headers

    ours = [seen(whole(deserializer, item)) for item in sealed]
    assert ours == list(map(seen, peer.ask("open", java_settings(options), sealed)))
    return ours


def test_an_erasure_reaches_what_either_wrote_and_a_person_can_come_back(peer, store):
    def sealed_by_both(name):
        plain, results = [Item("hidden", v, name, [("user", name), ("mail", b"m")]) for v in (b"v", None)], []
        for person, seal in writers.items():
            results += [whole(seal, item) for item in plain]
            results += peer.ask("seal", java_settings(options | {"person": person}), plain)
        return items("hidden", results)

    def opened(name):
        return [("ok", name, value, [("user", name), ("mail", b"m")]) for value in (b"v", None)] * 4

    options, zoe = store.options | {"headers": ["user", "mail"], "bind": ["topic", "key"]}, "Zoë".encode()
    writers = {person: S4Serializer(**options, person=person) for person in ("key", "header:user")}
    unseal = S4Deserializer(**options)
    zoes, bobs = sealed_by_both(zoe), sealed_by_both(b"bob")
    assert read_by_both(peer, options, unseal, zoes + bobs) == opened(zoe) + opened(b"bob")

    store.erase("Zoë")
    gone = [("erased", None, None, []), ("ok", zoe, None, [("user", None), ("mail", None)])] * 4
    assert read_by_both(peer, options, unseal, sealed_by_both(zoe) + zoes + bobs) == opened(zoe) + gone + opened(b"bob")


def test_both_take_the_same_bytes_for_a_name_and_for_the_same_person(peer, in_sqlite):
    store, rng = in_sqlite, random.Random(1)
    pieces = [
        *(c.encode() for c in "aA  é\t\x7f\x85\xa0\u2028\ufeff😀"),
        b"\xff",
        b"\xed\xa0\x80",
        b"\xc0\xa0",
        b"x" * 1023,
    ]
    names = [b"".join(rng.choices(pieces, k=rng.randrange(4))) for _ in range(200)]
    plain, options = [Item("t", b"v", name) for name in names], store.options | {"person": "key"}
    seal = S4Serializer(**options)
    ours = [whole(seal, item).outcome for item in plain]
    people = store.file.read_bytes()
    assert ours == [result.outcome for result in peer.ask("seal", java_settings(options), plain)]
    assert (set(ours), store.file.read_bytes() == people) == ({"ok", "no-person"}, True)


def test_an_erased_field_becomes_null_where_it_does_in_java(peer, in_sqlite):
    store, rng, plain = in_sqlite, random.Random(1), []
    for _ in range(400):
        (a, make_a), (b, make_b) = random_type(rng, 0), random_type(rng, 0)
        name = rng.choice(["e.Row", "io.confluent.connect.avro.Union"])
        row = {"type": "struct", "fields": [b | {"field": "b"}], "optional": rng.random() < 0.5, "name": name}
        fields = [a | {"field": "a"}, {"type": "array", "items": row, "optional": False, "field": "rows"}]
        payload = {"a": make_a(), "rows": [{"b": make_b()} for _ in range(rng.randrange(3))]}
        schema = {"type": "struct", "fields": fields, "optional": False}
        value = rng.choice(
            [payload, {"schema": None, "payload": payload}, *[{"schema": schema, "payload": payload}] * 6]
        )
        plain.append(Item("t", json.dumps(value).encode(), rng.choice([b"alice", b"alice", b"bob"])))
    options = store.options | {"fields": ["a", "rows.b"]}
    sealed = items("t", peer.ask("seal", java_settings(options | {"person": "key"}), plain))
    unseal = S4Deserializer(**options)
    before = read_by_both(peer, options, unseal, sealed, as_json)
    store.erase("alice")
    after = read_by_both(peer, options, unseal, sealed, as_json)
    seen = Counter((old[0], old[1], "same" if new == old else new[0]) for old, new in zip(before, after, strict=True))
    assert set(seen) == {("ok", b"bob", "same"), *(("ok", b"alice", each) for each in ("same", "ok", "erased"))}


def test_nothing_is_skipped_in_an_outage_and_a_client_can_start_in_one(store):
    seal, read = store.writer(), store.reader()
    record = seal("alice")
    assert read(record) == "ok"
    with store.down():
        late = store.reader()
        assert until(lambda: {read(record), outcome(seal, "alice").outcome} == {"keys-unavailable"})
        assert late(record) == "keys-unavailable"
    assert until(lambda: {read(record), late(record), outcome(seal, "bob").outcome} == {"ok"})


def test_a_restore_is_noticed_and_a_lost_key_is_not_taken_for_erased(peer, store, caplog):
    seal, read = store.writer(), store.reader()
    alices, backup = seal("alice"), store.back_up()
    bobs = seal("bob")
    assert read(bobs) == "ok"
    store.restore(backup)
    assert until(lambda: read(bobs) == "unknown-key")
    assert until(lambda: read(seal("bob")) == "ok")
    results = peer.ask("open", java_settings(store.options), [Item("t", each) for each in (alices, bobs, seal("bob"))])
    assert [result.outcome for result in results] == ["ok", "unknown-key", "ok"]
    assert caplog.text.count("as by a restore") == 2


def test_threads_and_forks_share_a_client_and_race_for_new_people(store):
    def work(_):
        return [seal(f"person {n}") for n in range(10)]

    seal, read = store.writer(), store.reader()
    records = [seal("alice"), *in_child(lambda: [seal("bob"), seal("alice")]), seal("carol")]
    with ThreadPoolExecutor(6) as threads:
        records += itertools.chain(*threads.map(work, range(6)))
        assert set(threads.map(read, records)) == {"ok"}


def test_a_forked_process_leaves_its_parents_connection_alone(postgres):
    def sessions():
        return postgres.server("sql", sql="SELECT pid FROM pg_stat_activity WHERE application_name = 'forks'").split()

    seal = postgres.writer(person_store=f"{postgres.url}?ApplicationName=forks")
    [parents] = sessions()
    assert len(in_child(lambda: seal("alice") and sessions())) == 2
    seal("bob")
    assert until(lambda: sessions() == [parents])
    seal = None
    assert until(lambda: not sessions())


def test_each_role_needs_only_its_grants_and_a_refusal_shows_at_the_start(postgres, tmp_path):
    password = postgres.password_file.read_text()
    roles = "".join(f"CREATE USER s4_{role} PASSWORD '{password}';" for role in ("reader", "writer", "eraser"))
    grants = roles + snippet("GRANT", "sql", "reference/person-store")
    grants += "CREATE SCHEMA ours; GRANT USAGE ON SCHEMA ours TO PUBLIC;"
    moves = "".join(f"ALTER TABLE s4_{table} SET SCHEMA ours;" for table in ("store", "name_key", "people"))
    postgres.server("sql", sql=grants + moves)
    saved = save(tmp_path, f"\ufeff {password} \r\n\r\n")
    postgres.options |= {"person_store": f"{postgres.url}?currentSchema=ours", "person_store_password_file": saved}
    record = postgres.writer(person_store_user="s4_writer")("alice")
    assert postgres.reader(person_store_user="s4_reader")(record) == "ok"
    for change, message in [
        ({"person_store_user": "s4_reader"}, "Give it the grants"),
        ({"person_store": postgres.url}, "has no tables"),
        ({"person_store": postgres.url + "x"}, "refuses the connection.*does not exist"),
        ({"person_store": postgres.url + "?ssl=true"}, "refuses the connection.*SSL"),
        ({"person_store_password_file": save(tmp_path, "SECRET")}, "refuses the connection.*password"),
        ({"person_store_password_file": "SECRET"}, "person_store_password_file"),
    ]:
        with pytest.raises(S4ConfigError, match=message) as raised:
            postgres.writer(**change)
        assert "SECRET" not in everything_in(raised.value)


def test_a_server_that_goes_silent_is_an_outage(postgres):
    read, record = postgres.reader(person_store=f"{postgres.url}?socketTimeout=1"), postgres.writer()("alice")
    address = postgres.url.removeprefix("jdbc:")
    with psycopg.connect(address, user="admin", password=postgres.password_file.read_text()) as other:
        other.execute("LOCK TABLE s4_people")
        assert read(record) == "keys-unavailable"
    assert until(lambda: read(record) == "ok")


def test_a_standby_is_refused(postgres):
    record, signal = postgres.writer()("alice"), postgres.password_file.with_name("data") / "standby.signal"
    with postgres.down():
        signal.touch()
    try:
        result = outcome(S4Deserializer(**postgres.options), record, "t")
        assert (result.outcome, "is a standby" in result.message) == ("keys-unavailable", True)
    finally:
        with postgres.down():
            signal.unlink()
