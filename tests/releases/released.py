"""Each folder here was made by a released commit, from made-up people."""

import gzip
import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.processes import Site

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/offered.json"))
each_release = pytest.mark.parametrize("release", FOLDERS, ids=lambda folder: folder.name)


def offered(release):
    return json.loads((release / "offered.json").read_text())


def manifest(path):
    with ZipFile(path) as archive:
        return json.loads(archive.read("manifest.json"))


def site_in(folder, **environment):
    return Site(folder, SECRET_KEY="made-up-" * 8, **environment)


def unpack_database(release, site):
    (site.folder / "data").mkdir()
    database = site.folder / "data" / "db.sqlite3"
    database.write_bytes(gzip.decompress((release / "db.sqlite3.gz").read_bytes()))
    return database
