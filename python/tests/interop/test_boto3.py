"""The function for AWS KMS in docs/guides/python.md, on moto and on a mock of the answers that moto lacks."""

import json
import logging
import os
import re
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import boto3
import pytest

from clients import run, snippet, until
from java import s4
from s4sigma import S4KmsRefusedError, S4Serializer
from support import outcome

STATE = "KMSInvalidStateException"
OUTAGES = [
    ("ThrottlingException", "no"),
    ("KMSInternalException", "no"),
    (STATE, "the external key store proxy did not respond in time"),
    (STATE, "KMS cannot communicate with your CloudHSM cluster"),
    (STATE, "KEY is creating"),
]
REFUSALS = [
    ("InvalidKeyUsageException", "no"),
    (STATE, "KEY is pending deletion"),
    (STATE, "KEY is unavailable"),
    (STATE, "The external key store proxy denied access to the operation"),
    (STATE, "key store proxy rejected the request because it could not find the external key"),
    (STATE, "key store proxy rejected the request because the external key is not enabled"),
]


@pytest.fixture
def moto(tmp_path, monkeypatch):
    """Points both SDKs at an emulator on 127.0.0.1, with made-up credentials."""
    log = tmp_path / "moto.log"
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in {
        "AWS_ACCESS_KEY_ID": "dummy-id",
        "AWS_SECRET_ACCESS_KEY": "dummy-secret",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    }.items():
        monkeypatch.setenv(name, value)
    with log.open("w") as out, subprocess.Popen(["moto_server", "-H", "127.0.0.1", "-p", "0"], stderr=out) as server:
        try:
            url = until(lambda: re.search(r"Running on (http://127\.0\.0\.1:\d+)", log.read_text()))[1]
            monkeypatch.setenv("AWS_ENDPOINT_URL_KMS", url)
            yield url
        finally:
            server.terminate()


class Errors(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(400)
        self.end_headers()
        self.wfile.write(json.dumps({"__type": self.server.code, "message": self.server.text}).encode())


def test_a_keyring_that_the_tool_locked_opens_until_aws_refuses(moto, tmp_path, monkeypatch, clock, caplog):
    arn = boto3.Session().client("kms", "eu-west-1", endpoint_url=moto).create_key()["KeyMetadata"]["Arn"]
    uri = f"aws-kms://{arn}"
    s4("keys", "new", "s4.keyring", "--format", 2, "--kms", uri, cwd=tmp_path)
    monkeypatch.chdir(tmp_path)
    made = run(snippet("import boto3").replace("arn:aws:kms:eu-west-1:111122223333:key/ID", arn))
    with caplog.at_level(logging.DEBUG, "botocore"):
        record = S4Serializer(keyring="s4.keyring", kms={uri: made["unwrap"]})(b"v", "t")
    assert '"Plaintext"' in caplog.text  # The docs warn of this.

    def after_the_interval():
        clock.now += 301
        outcome(made["deserializer"], record, "t")
        until(lambda: not made["deserializer"]._keys._rounds.get()[1])
        return outcome(made["deserializer"], record, "t").outcome

    seen = [after_the_interval()]
    with HTTPServer(("127.0.0.1", 0), Errors) as errors:
        threading.Thread(target=errors.serve_forever, daemon=True).start()
        monkeypatch.setenv("AWS_ENDPOINT_URL_KMS", f"http://127.0.0.1:{errors.server_port}")
        for errors.code, errors.text in [*OUTAGES, ("DisabledException", "no")]:
            seen.append(after_the_interval())
        for errors.code, errors.text in REFUSALS:
            with pytest.raises(S4KmsRefusedError, match=errors.code):
                made["unwrap"](b"wrapped", b"digest")
        errors.shutdown()
    monkeypatch.setenv("AWS_ENDPOINT_URL_KMS", moto)
    assert [*seen, after_the_interval()] == ["ok"] * (1 + len(OUTAGES)) + ["keys-unavailable", "ok"]
