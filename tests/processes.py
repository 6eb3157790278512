"""The product as real processes, on a scratch folder."""

import atexit
import os
import re
import secrets
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).resolve().parent.parent
_prepared = {}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=120):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def _prepared_on_sqlite(folder, kind, prepare):
    file = folder / "db.sqlite3"
    if ("sqlite", kind) in _prepared:
        result, content = _prepared["sqlite", kind]
        folder.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
        return result
    result = prepare()
    with closing(sqlite3.connect(file)) as database:
        _prepared["sqlite", kind] = result, database.serialize()
    return result


def _prepared_on_postgres(server, database, kind, prepare):
    if (server, kind) in _prepared:
        result, template = _prepared[server, kind]
        _on_server(server, f"DROP DATABASE {database}")
        _on_server(server, f"CREATE DATABASE {database} TEMPLATE {template}")
        return result
    result, template = prepare(), f"subsidies_template_{secrets.token_hex(6)}"
    _on_server(server, f"CREATE DATABASE {template} TEMPLATE {database}")
    atexit.register(_on_server, server, f"DROP DATABASE {template}")
    _prepared[server, kind] = result, template
    return result


def _on_server(server, statement):
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(statement)


class Site:
    """`with Site(tmp_path, REDIS_URL=…) as site`. Leaving it kills whatever it started."""

    def __init__(self, folder, **environment):
        self.folder = Path(folder)
        self.environment = os.environ | {
            "DATA_DIR": str(self.folder / "data"),
            "DATABASE_URL": "",
            "REDIS_URL": "",
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "PYTHONDONTWRITEBYTECODE": "",  # or each process would compile the project again
            "OPENBLAS_NUM_THREADS": "1",  # HiGHS loads NumPy, whose idle threads spin at first
            **environment,
        }
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def manage(self, *arguments, check=True):
        done = subprocess.run(
            [sys.executable, "manage.py", *map(str, arguments)],
            cwd=ROOT,
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def prepared(self, kind, prepare):
        """What `prepare` returns. Only the first site of a kind runs it, and the others start from
        a copy of its database, which saves seconds each."""
        url, suite = self.environment["DATABASE_URL"], os.environ.get("TEST_DATABASE_URL", "")
        if not url:
            return _prepared_on_sqlite(Path(self.environment["DATA_DIR"]), kind, prepare)
        if urlsplit(url).netloc == urlsplit(suite).netloc:
            return _prepared_on_postgres(suite, urlsplit(url).path.lstrip("/"), kind, prepare)
        return prepare()  # A test's own server does not outlive it.

    def migrated(self):
        self.prepared("empty", lambda: self.manage("migrate"))
        return self

    def python(self, code):
        """What this code prints, run inside the site."""
        return self.manage("shell", "--no-imports", "-c", code).stdout.strip()

    def start(self, *arguments, pass_fds=(), **environment):
        """`python ARGUMENTS` in a process group of its own, writing to `process.log`."""
        log = self.folder / f"process-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                cwd=ROOT,
                env=self.environment | environment,
                pass_fds=pass_fds,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, command="serve"):
        """The process and its address, once it answers."""
        process = self.start("manage.py", command, "--port", 0)

        def address():
            assert process.poll() is None, process.log.read_text()
            return re.search(r"Serving at (\S+)/ ", process.log.read_text())

        return process, wait_for(address, seconds=300)[1]  # The demo first makes its data.
