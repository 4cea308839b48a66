"""Reading and reloading a keyring. interop/test_differential.py compares the syntax with Java's."""

import logging
import os
import random
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase

import pytest

from s4sigma import S4ConfigError, S4Deserializer, S4Serializer, _keys, _patterns
from support import FIXTURES, Gate, NamedKey, NamedSecret, b64, keyring_text, outcome, save

OLD, NEW = NamedKey("old", 1), NamedKey("new")
TEXT = keyring_text(OLD.line())
SECRET = NamedSecret("old")  # It has the bytes of OLD, which no error may quote.
HIDES = SECRET.line() + "\nend"


def writing_key(serializer, topic="t"):
    return serializer(b"v", topic)[5:13]


def sealed(folder, key):
    return S4Serializer(keyring=save(folder, keyring_text(key.line())))(b"v", "t")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r", " ; "])
def test_a_keyring_reads_as_people_save_it(tmp_path, encoding, line_break):
    text = "# Zoë's; do not share\n\n" + TEXT.replace(" ", " \t ").replace("\n", " " + line_break)
    assert writing_key(S4Serializer(keyring=save(tmp_path, text.encode(encoding)))) == OLD.id


@pytest.mark.parametrize("encoding", ["utf-16le-marked", "utf-16be", "utf-32le-marked", "utf-32be"])
def test_a_stored_keyring_in_utf_16_or_utf_32_opens(encoding):
    record = S4Serializer(keyring=FIXTURES / "version-1.keyring")(b"v", "orders")
    assert S4Deserializer(keyring=FIXTURES / f"version-1-in-{encoding}.keyring")(record, "orders") == b"v"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "It is empty"),
        (b64(OLD.secret), "does not start with 's4-keyring'"),
        (TEXT.replace("ring 2", "ring 4"), "Line 1: .* Upgrade"),
        (TEXT.replace("end", ""), "Line 2: The last line is not 'end'"),
        (TEXT.replace(" write", "\nwrite"), "Line 2: Write 'key ID write SECRET'"),
        (TEXT.replace("=\n", "x=\n"), "Line 2: The secret is damaged"),
        (TEXT.replace("key ", "key 0"), "Line 2: The id is not that of the secret"),
        (keyring_text(OLD.line(), NEW.line()), "Line 3: An earlier key writes the same topics"),
        (keyring_text(OLD.line("write", b64(OLD.secret))), "Line 2: A topic pattern"),
        (TEXT.replace("ring 2", "ring 1") + "#" * 2**20, "at most 1 MiB"),
        (TEXT + "#" * 2**24, "larger than 16 MiB"),
        (keyring_text("a;" * 2**20), "Line 2: There are too many words or lines"),
        (keyring_text(OLD.line("write", "a " * 2**19)), "Line 2: There are too many words or lines"),
        (TEXT.replace("end", HIDES), "Line 3: A record-key secret needs 's4-keyring 3'"),
        (keyring_text(NamedKey("k", 3).line()).replace("ring 3", "ring 2"), "Line 2: A key of format 3 needs"),
        (keyring_text("record-keys"), "Line 2: Write 'record-keys ID SECRET'"),
        (keyring_text(SECRET.line(",")), "Line 2: Write 'record-keys ID SECRET'"),
        (keyring_text(SECRET.line(b64(OLD.secret))), "Line 2: A topic pattern"),
        (keyring_text(SECRET.line().replace("S4KR", "S4K3")), "Line 2: The secret is damaged"),
        (keyring_text(NamedKey("k", 3).line().replace("S4K3", "S4KR")), "Line 2: The secret is damaged"),
        (keyring_text(SECRET.line("a"), SECRET.line("b")), "Line 3: The secret is listed twice"),
        (keyring_text(SECRET.line("*"), NamedSecret("b").line("b *")), "Line 3: An earlier secret has the same"),
    ],
    ids=range(22),
)
def test_a_broken_keyring_stops_the_start_and_is_not_quoted(tmp_path, text, message):
    path = save(tmp_path, text)
    with pytest.raises(S4ConfigError, match=message) as raised:
        S4Deserializer(keyring=path)
    assert str(path) in str(raised.value)
    assert b64(OLD.secret)[:8] not in str(raised.value)


@pytest.mark.parametrize(
    "given",
    [
        TEXT,
        TEXT.encode(),
        b64(OLD.secret),
        OLD.line(),
        None,
        *(f"S4K{kind}-{b64(OLD.secret)[:-1]}\n" for kind in ("2", "3", "3D", "R")),
    ],
)
def test_a_secret_in_place_of_the_path_is_not_quoted(given):
    with pytest.raises(S4ConfigError, match="takes the path") as raised:
        S4Serializer(keyring=given)
    assert b64(OLD.secret)[:8] not in str(raised.value)


def test_only_a_file_will_do(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in tmp_path / "absent", tmp_path / "pipe", tmp_path:
        with pytest.raises(S4ConfigError, match="no such file"):
            S4Serializer(keyring=path)


@pytest.mark.parametrize(("mode", "warned"), [(0o640, False), (0o644, True), (0o602, True)])
def test_a_keyring_that_is_open_to_all_gets_a_warning(keyring, caplog, mode, warned):
    keyring.chmod(mode)
    S4Serializer(keyring=keyring)
    assert ("chmod" in caplog.text) == warned


def test_patterns_pick_the_key(tmp_path):
    third = NamedKey("third")
    path = save(tmp_path, keyring_text(OLD.line(), NEW.line("write", "pay-* a.b"), third.line("write", "*-eu")))
    serializer = S4Serializer(keyring=path)
    topics = {"pay-": NEW, "pay-us": NEW, "a.b": NEW, "axb": OLD, "Pay-us": OLD, "x-eu": third}
    assert {t: writing_key(serializer, t) for t in topics} == {t: key.id for t, key in topics.items()}
    assert outcome(serializer, b"v", "pay-eu").outcome == "no-writing-key"
    assert outcome(S4Deserializer(keyring=path), serializer(b"v", "a.b"), "t").outcome == "unknown-key"


def test_a_writer_follows_a_rotation_at_the_next_reload(tmp_path, clock):
    path = save(tmp_path, TEXT)
    serializer = S4Serializer(keyring=path)
    save(path, keyring_text(OLD.line("read"), NEW.line()))
    clock.now += 4.9
    assert writing_key(serializer) == OLD.id
    clock.now += 0.2
    assert writing_key(serializer) == NEW.id


def test_a_reload_leaves_the_session_alone(tmp_path, clock):
    path = save(tmp_path, TEXT)
    serializer = S4Serializer(keyring=path)
    first = serializer(b"v", "t")
    save(path, keyring_text(OLD.line(), NEW.line("read")))
    clock.now += 6
    assert serializer(b"v", "t")[13:25] == first[13:21] + b"\0\0\0\1"


def test_a_swapped_symlink_is_followed_from_any_folder(tmp_path, clock, monkeypatch):
    link = tmp_path / "s4.keyring"
    link.symlink_to(save(tmp_path, TEXT))
    monkeypatch.chdir(tmp_path)
    serializer = S4Serializer(keyring="s4.keyring")
    monkeypatch.chdir("/")
    link.unlink()
    link.symlink_to(save(tmp_path, keyring_text(NEW.line())))
    clock.now += 6
    assert writing_key(serializer) == NEW.id


def test_a_removed_key_opens_nothing_after_an_idle_spell(tmp_path, clock):
    path = save(tmp_path, TEXT)
    deserializer = S4Deserializer(keyring=path)
    save(path, keyring_text(NEW.line()))
    clock.now += 3600
    assert outcome(deserializer, sealed(tmp_path, OLD), "t").outcome == "unknown-key"


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: save(path, TEXT[:-5])])
def test_the_last_good_keyring_stays_until_there_is_a_good_one(tmp_path, clock, caplog, spoil):
    path = save(tmp_path, TEXT)
    serializer = S4Serializer(keyring=path)
    spoil(path)
    clock.now += 6
    assert writing_key(serializer) == OLD.id
    assert "The last good one stays in use" in caplog.text
    assert b64(OLD.secret)[:8] not in caplog.text
    save(path, keyring_text(NEW.line()))
    clock.now += 6
    assert writing_key(serializer) == NEW.id


@pytest.mark.parametrize("cause", ["The last line is not 'end'", "It is empty", "no such file", "cannot be read"])
def test_a_key_that_is_missing_while_the_file_is_broken_is_unavailable(tmp_path, clock, monkeypatch, cause):
    def forbidden(*_):
        raise PermissionError(13, "Permission denied")

    path, record = save(tmp_path, keyring_text(OLD.line("write", "other"))), sealed(tmp_path, NEW)
    serializer, deserializer = S4Serializer(keyring=path), S4Deserializer(keyring=path)
    whole = keyring_text(OLD.line("write", "other"), NEW.line())
    with monkeypatch.context() as patch:
        save(path, whole[:-5] if "end" in cause else "")
        if cause == "no such file":
            path.unlink()
        elif cause == "cannot be read":
            patch.setattr(_keys, "open", forbidden, raising=False)  # No mode keeps root out.
        for result in outcome(deserializer, record, "t"), outcome(serializer, b"v", "t"):
            assert result.outcome == "keys-unavailable"
            assert str(path) in result.message
            assert cause in result.message
        assert deserializer(serializer(b"v", "other"), "other") == b"v"
    save(path, whole)
    assert (deserializer(record, "t"), writing_key(serializer)) == (b"v", NEW.id)
    assert outcome(deserializer, sealed(tmp_path, NamedKey("foreign")), "t").outcome == "unknown-key"


def test_unknown_keys_cause_four_reloads_and_then_one_a_second(tmp_path, clock, monkeypatch):
    path, record, reads = save(tmp_path, TEXT), sealed(tmp_path, NEW), []
    deserializer, read = S4Deserializer(keyring=path), _keys._read
    monkeypatch.setattr(_keys, "_read", lambda name: reads.append(name) or read(name))
    assert {outcome(deserializer, record, "t").outcome for _ in range(50)} == {"unknown-key"}
    assert len(reads) == 4
    save(path, keyring_text(NEW.line()))
    clock.now += 1
    assert deserializer(record, "t") == b"v"


def test_all_threads_that_meet_a_new_key_at_once_get_it(tmp_path):
    path, record = save(tmp_path, TEXT), sealed(tmp_path, NEW)
    deserializer = S4Deserializer(keyring=path)
    save(path, keyring_text(NEW.line(), *(NamedKey(str(n)).line("read") for n in range(3000))))
    with ThreadPoolExecutor(16) as threads:
        assert set(threads.map(lambda _: deserializer(record, "t"), range(16))) == {b"v"}


@pytest.mark.parametrize("idle", [5, 3600])
def test_no_thread_seals_under_a_removed_key_while_another_reloads(tmp_path, clock, monkeypatch, idle):
    path = save(tmp_path, TEXT)
    serializer, gate = S4Serializer(keyring=path), Gate(_keys._read)
    monkeypatch.setattr(_keys, "_read", gate)
    save(path, keyring_text(NEW.line()))
    clock.now += idle
    assert gate.crowd(lambda: writing_key(serializer)) == {NEW.id}


def test_a_reload_that_read_the_file_too_long_ago_does_not_serve_a_call(tmp_path, clock, monkeypatch):
    def read_and_fall_behind(name):
        data = read(name)
        if not gate.reached.is_set():
            save(path, keyring_text(NEW.line()))
            clock.now += 6
            gate()
        return data

    path, read, gate = save(tmp_path, TEXT), _keys._read, Gate(lambda: None)
    serializer, keys = S4Serializer(keyring=path), []
    monkeypatch.setattr(_keys, "_read", read_and_fall_behind)
    clock.now += 6
    gate.crowd(lambda: keys.append(writing_key(serializer)))
    assert keys.count(NEW.id) >= 7


def test_a_log_handler_may_use_the_instance_that_warns(tmp_path, clock, monkeypatch):
    path, handler, keys = save(tmp_path, TEXT), logging.Handler(), []
    serializer = S4Serializer(keyring=path)
    handler.emit = lambda _: keys.append(writing_key(serializer))
    monkeypatch.setattr(logging.getLogger("s4sigma"), "handlers", [handler])
    for spoil in lambda: save(path, keyring_text(NEW.line())).chmod(0o644), path.unlink:
        spoil()
        clock.now += 6
        writing_key(serializer)
    assert keys == [NEW.id] * 2


def test_the_index_of_patterns_finds_what_a_search_of_all_finds():
    rng = random.Random(1)
    for _ in range(200):
        patterns = ["".join(rng.choices("ab.*", k=rng.randint(1, 6))) for _ in range(30)]
        index = _patterns.Patterns(patterns)
        for topic in ("".join(rng.choices("ab.", k=rng.randint(1, 7))) for _ in range(30)):
            assert index.matching(topic) == {pattern for pattern in patterns if fnmatchcase(topic, pattern)}


@pytest.mark.parametrize("shape", ["t{}x", "t{}x*", "*t{}x", "*t{}x*", "a.long.shared.start.*.t{}x"])
def test_finding_a_topics_key_tries_few_patterns(tmp_path, monkeypatch, shape):
    keys, tried, matches = [NamedKey(str(n)) for n in range(500)], [], _patterns._matches
    path = save(tmp_path, keyring_text(*(key.line("write", shape.format(n)) for n, key in enumerate(keys))))
    monkeypatch.setattr(_patterns, "_matches", lambda *given: tried.append(1) or matches(*given))
    topic = shape.format(321).replace("*", "y")
    record = S4Serializer(keyring=path)(b"v", topic)
    assert (record[5:13], S4Deserializer(keyring=path)(record, topic)) == (keys[321].id, b"v")
    assert len(tried) <= 4
