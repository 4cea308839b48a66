"""The Java side: the s4 tool, and it/kafka/src/test/java/io/s4sigma/it/python/Peer.java."""

import base64
import json
import os
import subprocess
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).parents[2]
JAVA = [str(Path(os.environ["JAVA_HOME"], "bin/java")) if "JAVA_HOME" in os.environ else "java"]
JAVA += ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx2g", "-Dslf4j.internal.verbosity=ERROR"]

Item = namedtuple("Item", "topic value key headers", defaults=[None, None, ()])
Result = namedtuple("Result", "outcome value message key headers", defaults=[None, None, None, ()])


def command(main, *arguments):
    jars = ROOT / "it/kafka/target/jars.txt"
    assert jars.exists(), "First run: mvn -Pslow -DskipTests package -pl it/kafka -am"
    path = os.pathsep.join([str(ROOT / "it/kafka/target/test-classes"), jars.read_text()])
    return [*JAVA, "-cp", path, main, *map(str, arguments)]


def s4(*arguments, cwd, stdin=""):
    done = subprocess.run(
        command("io.s4sigma.cli.Main", *arguments), input=stdin, capture_output=True, text=True, cwd=cwd, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def java_settings(options):
    def text(value):
        if isinstance(value, dict):
            return ",".join(f"{present}={earlier}" for present, earlier in value.items())
        return ",".join(value) if isinstance(value, list) else str(value)

    return {"s4." + name.replace("_", ".").replace("keyring", "keyring.path"): text(v) for name, v in options.items()}


def _bytes(text):
    return None if text is None else base64.b64decode(text)


class Peer:
    def __init__(self, folder):
        self.process = subprocess.Popen(
            command("io.s4sigma.it.python.Peer"), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=folder
        )

    def ask(self, action, settings, items, count=0):
        items = [i._asdict() | {"headers": [{"name": n, "value": v} for n, v in i.headers]} for i in items]
        request = {"action": action, "settings": settings, "items": items, "count": count}
        print(json.dumps(request, default=lambda b: base64.b64encode(b).decode()), file=self.process.stdin, flush=True)
        return [
            Result(
                r["outcome"],
                _bytes(r["value"]),
                r["message"],
                _bytes(r["key"]),
                [(h["name"], _bytes(h["value"])) for h in r["headers"]],
            )
            for r in json.loads(self.process.stdout.readline())
        ]

    def close(self):
        self.process.communicate(timeout=60)
