"""The package as a new user gets it: in a new virtual environment, outside the checkout."""

import subprocess
import sys
from importlib.metadata import version

import pytest

from clients import snippet
from java import ROOT, s4


@pytest.mark.parametrize(
    ("source", "client", "example", "topic"),
    [
        ("wheel", "confluent-kafka", "SerializingProducer(", "orders"),
        ("git", "kafka-python", "KafkaProducer(", "refunds"),
    ],
)
def test_it_installs_and_the_example_of_the_docs_runs(broker, tmp_path, source, client, example, topic):
    def call(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True, timeout=300).stdout

    call(sys.executable, "-m", "venv", "env")
    if source == "wheel":
        call("env/bin/pip", "wheel", "-q", "--no-deps", ROOT / "python")
        [package] = tmp_path.glob("s4sigma-*-py3-none-any.whl")
    else:
        url = snippet("pip install", "sh").split('"')[1]
        package = url.replace("https://git.example.com/s4sigma.git", ROOT.as_uri())
    call("env/bin/pip", "install", "-q", package)
    assert next(tmp_path.glob("env/lib/*/site-packages/s4sigma/py.typed")).is_file()
    assert "kafka" not in call("env/bin/pip", "freeze", "--exclude", "s4sigma")
    call("env/bin/python", "-c", "import s4sigma")
    call("env/bin/pip", "install", "-q", f"{client}=={version(client)}")

    s4("keys", "new", "s4.keyring", cwd=tmp_path)
    assert call("env/bin/python", "-c", snippet(example).replace("127.0.0.1:9092", broker)) == "2 tickets\n"
    flags = ["--bootstrap-server", broker, "--topic", topic, "--keyring", "s4.keyring"]
    assert s4("consume", *flags, "--from-beginning", "--to-end", cwd=tmp_path) == "2 tickets"
