import subprocess
from types import SimpleNamespace

import pytest

from java import Peer, command
from s4sigma import _keys
from support import NamedKey, keyring_text, save


@pytest.fixture(params=[1, 2, 3], ids=["format-1", "format-2", "format-3"])
def version(request):
    return request.param


@pytest.fixture
def keyring(tmp_path):
    return save(tmp_path, keyring_text(NamedKey("main").line()))


@pytest.fixture
def clock(monkeypatch):
    """The seconds that reloads and rechecks go by, for a test to move on."""
    clock = SimpleNamespace(now=1000.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(_keys, "time", clock)
    return clock


@pytest.fixture(scope="session")
def peer(tmp_path_factory):
    peer = Peer(tmp_path_factory.mktemp("peer"))
    yield peer
    peer.close()


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    """The address of a real broker on 127.0.0.1."""
    start = command("io.s4sigma.cli.Main", "broker", "--port", 0)
    with subprocess.Popen(start, stdout=subprocess.PIPE, text=True, cwd=tmp_path_factory.mktemp("broker")) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("127.0.0.1:")
            yield address
        finally:
            process.terminate()
