"""The inner layer of format 3: what its vectors do not show."""

import random

import pytest

from s4sigma import S4Deserializer, S4Serializer, _cipher, _frame, _inner, _record
from s4sigma._people import PersonalKey, id_of
from support import FIXTURES, AnySession, NamedKey, alone, damaged, keyring_text, layered, outcome, rows, save

KEY = NamedKey("main", 3)
PERSON = PersonalKey(id_of(bytes(32)), bytes(32))


@pytest.fixture
def keyring(tmp_path):
    return save(tmp_path, keyring_text(KEY.line()))


def inner_of(record):
    """Takes off the outer layer, as whoever has broken that could."""
    at = _record.body_start(record)
    padded = _cipher.decrypt(KEY, _cipher.synchronize(KEY, record[25:at].rjust(128, b"\0")), record[at:-16])
    return padded.rstrip(b"\0")[:-1]


def test_xaes_gives_the_vector_of_its_specification():
    nonce = b"ABCDEFGHIJKLMNOPQRSTUVWX"
    sealed = _inner._derive(b"\1" * 32, nonce[:12]).encrypt(nonce[12:], b"XAES-256-GCM", None)
    assert sealed.hex() == "ce546ef63c9cc60765923609b33a9a1974e96e52daf2fcf7075e2271"


def test_the_fields_that_java_stored_open():
    reader = S4Deserializer(keyring=FIXTURES / "version-3.keyring")._reader
    for topic, key, path, plaintext, record in rows("fields-3.txt"):
        opened = reader.open_field(bytes.fromhex(record), topic, bytes.fromhex(key), [_record.item(4, path.encode())])
        assert opened.hex() == plaintext


def test_salts_differ_even_where_a_session_repeats_its_state(keyring):
    serializer, inners = S4Serializer(keyring=keyring), []
    serializer(b"", "t")
    [session] = serializer._writer._sessions.get()[1].values()
    state = session.next
    for _ in range(200):
        session.next = state
        inners.append(inner_of(serializer(b"the same value", "t")))
    assert {(inner[0], len(inner)) for inner in inners} == {(0, 14 + 25)}
    assert len({inner[1:9] for inner in inners}) == len({inner[9:-16] for inner in inners}) == 200


@pytest.mark.parametrize("in_session", [True, False])
def test_under_a_good_outer_tag_no_flipped_bit_and_no_cut_gives_a_value(keyring, in_session):
    def record(spoil):
        padded = layered(b"value", spoil=spoil)
        return AnySession(KEY, bytes(8), bytes(32)).seal(padded, 1) if in_session else alone(KEY, bytes(16), padded)

    deserializer, count = S4Deserializer(keyring=keyring), len(damaged(bytes(30 if in_session else 22)))
    assert deserializer(record(lambda inner: inner), "t") == b"value"
    seen = {outcome(deserializer, record(lambda inner, n=n: damaged(inner)[n]), "t").outcome for n in range(count)}
    assert seen - {"misconfigured"} == {"malformed", "not-authentic"}  # The label 01 asks for a store.


def test_a_client_without_a_store_refuses_a_record_under_a_personal_key(keyring):
    record = alone(KEY, bytes(16), layered(b"v", person=PERSON))
    assert outcome(S4Deserializer(keyring=keyring), record, "t").outcome == "misconfigured"


def test_no_personal_cipher_is_kept_and_those_of_sessions_are_bounded(keyring):
    _inner._of_session.cache_clear()
    AnySession(KEY, bytes(8), bytes(32)).seal(layered(b"v", person=PERSON), 1)
    alone(KEY, bytes(16), layered(b"v"))
    assert _inner._of_session.cache_info().currsize == 0
    serializer = S4Serializer(keyring=keyring)
    for partition in range(_inner.MAX_CIPHERS + 5):
        serializer(b"", "t", partition=partition)
    assert _inner._of_session.cache_info().currsize == _inner.MAX_CIPHERS


def test_a_frame_is_kept_only_if_the_whole_inner_record_saves_a_block(keyring):
    serializer, rng, differ = S4Serializer(keyring=keyring, compression="zstd"), random.Random(1), set()
    for _ in range(300):
        value = rng.randbytes(rng.randrange(64)) + bytes(rng.randrange(60))
        sizes = len(_frame.compress(KEY, value)), len(value)
        saves = (sizes[0] + 25) // 32 < (sizes[1] + 25) // 32
        assert bool(serializer(value, "t")[4] & _record.COMPRESSED) == saves
        differ.add((saves, sizes[0] // 32 < sizes[1] // 32))
    assert len(differ) == 4


def test_a_body_may_have_128_mib_and_two_blocks(keyring):
    deserializer, record = S4Deserializer(keyring=keyring), S4Serializer(keyring=keyring)(b"", "t")
    longest = record + bytes((128 << 20) + 32)
    assert _record.body_start(longest) == len(longest) - 16 - (128 << 20) - 64
    assert outcome(deserializer, longest + bytes(32), "t").outcome == "too-large"


@pytest.mark.parametrize("person", [None, PERSON], ids=["label-00", "label-01"])
def test_a_payload_may_have_128_mib(person):
    """This leaves the outer layer out, which takes Python ten seconds each way."""
    head, most = AnySession(KEY, bytes(8), bytes(32)).seal(layered(b""), 1)[:25], bytes(128 << 20)
    inner = _inner.seal(KEY, head, most, b"", person)
    assert _inner.open_(KEY, head, inner, b"", lambda _: PERSON) == most
    assert outcome(_inner.open_, KEY, head, inner + b"\0", b"", None).outcome == "too-large"


def test_a_writer_takes_128_mib_and_no_more(keyring):
    options, most = {"keyring": keyring, "headers": ["h"]}, bytes(128 << 20)
    seal, unseal = S4Serializer(**options, compression="zstd").record, S4Deserializer(**options).record
    assert unseal("t", *seal("t", None, most, None)).value == most
    assert outcome(seal, "t", None, most + b"\0", None).outcome == "too-large"
    assert outcome(seal, "t", None, b"", {"h": most + b"\0"}).outcome == "too-large"
