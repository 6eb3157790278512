"""Releases kept the words of a status column in a table of their own."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.releases.released import FOLDERS, site_in, unpack_database

THIRD = next(folder for folder in FOLDERS if folder.name == "d4d4570")
WORDS = """
from members.imports.members import MemberResource
said = MemberResource().meanings
print(sorted(said.of("status").items()), said.of(""))
"""


def as_if_its_import_had_answered(database):
    """The release's last import now made “retrait” active, and added “detach” as inactive."""
    with closing(sqlite3.connect(database)) as db, db:
        db.execute("INSERT INTO members_statusword VALUES (1, 'retrait', 1), (3, 'detach', 0)")
        db.execute("INSERT INTO members_meaning VALUES (1, 'member', '', 'agent', 'name')")
        (rows,) = db.execute("SELECT rows FROM members_importrecord").fetchone()
        *register, _words, _meanings = json.loads(rows)
        words = ["members.StatusWord", 1, 3, [[1, {"active": False}]], []]
        rows = json.dumps([*register, words, ["members.Meaning", 1, 1, [], []]])
        db.execute("UPDATE members_importrecord SET rows = ?", [rows])


@pytest.mark.services
def test_they_outlast_an_upgrade_and_go_back_with_their_import(tmp_path):
    with site_in(tmp_path) as site:
        as_if_its_import_had_answered(unpack_database(THIRD, site))
        site.manage("migrate")
        assert site.python(WORDS) == "[('detach', 'no'), ('retrait', 'yes')] {'agent': 'name'}"
        site.manage("undo_import")
        assert site.python(WORDS) == "[('retrait', 'no')] {'agent': 'name'}"
