"""The manual's steps for restoring under Compose, run without containers."""

import os
import re
import shlex
import subprocess
import sys

import psycopg
import pytest

from tests.faults.services import Postgres
from tests.processes import ROOT
from tests.releases.released import site_in

pytestmark = pytest.mark.services
MANUAL = (ROOT / "docs" / "deployment.md").read_text()
BACKUP = ROOT / "tests" / "releases" / "c0c3c77" / "backup.zip"


def words_after(start):
    return shlex.split(re.search(f"^docker compose {start} (.*?)( <.*)?$", MANUAL, re.M)[1])


def restore(site):
    program = site.folder / "subsidies"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{ROOT / "manage.py"}" "$@"\n')
    program.chmod(0o700)
    own = {"PATH": f"{site.folder}:{os.environ['PATH']}", "TMPDIR": str(site.folder)}
    return subprocess.run(
        words_after("run --rm --no-deps -T migrate"),
        input=BACKUP.read_bytes(),
        env=site.environment | own,
        capture_output=True,
    )


def test_an_older_backup_is_restored_where_the_site_was_started_first(tmp_path):
    with Postgres() as server, psycopg.connect(server.url, autocommit=True) as admin:
        admin.execute("CREATE DATABASE subsidies")
        url = f"{server.url.rpartition('/')[0]}/subsidies"
        with site_in(tmp_path, DATABASE_URL=url) as site:
            site.manage("migrate")
            assert b"earlier version" in restore(site).stderr
            for statement in words_after("exec database psql -U subsidies postgres")[1::2]:
                admin.execute(statement)
            assert b"The audit trail is whole" in restore(site).stdout
            assert "No migrations to apply" in site.manage("migrate").stdout
