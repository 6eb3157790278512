"""Each folder here was made by a released commit, from made-up people."""

import gzip
import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.processes import Site

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/offered.json"))
BUNDLES = sorted(Path(__file__).parent.glob("*/*bundle.zip"))
WITH_STAYS = [folder for folder in FOLDERS if (folder / "stays.json").exists()]
WITH_RECEIPT = [folder for folder in FOLDERS if (folder / "receipt.json").exists()]
FIRST = Path(__file__).parent / "c0c3c77"  # It had no seals, no stays and no payments.

each_release = pytest.mark.parametrize("release", FOLDERS, ids=lambda folder: folder.name)
each_release_with_stays = pytest.mark.parametrize(
    "release", WITH_STAYS, ids=lambda folder: folder.name
)
each_release_with_a_receipt = pytest.mark.parametrize(
    "release", WITH_RECEIPT, ids=lambda folder: folder.name
)
each_bundle = pytest.mark.parametrize(
    "bundle", BUNDLES, ids=lambda path: f"{path.parent.name}/{path.name}"
)


def offered(release):
    return json.loads((release / "offered.json").read_text())


def manifest(path):
    with ZipFile(path) as archive:
        return json.loads(archive.read("manifest.json"))


def site_in(folder, **environment):
    return Site(folder, SECRET_KEY="made-up-" * 8, **environment)


def unpack_database(release, site):
    return _unpack(release / "db.sqlite3.gz", site)


def _unpack(packed, site):
    (site.folder / "data").mkdir()
    database = site.folder / "data" / "db.sqlite3"
    database.write_bytes(gzip.decompress(packed.read_bytes()))
    return database


def upgrade(site, packed):
    """Gives the site a release's packed database, migrated. A file is migrated only once."""

    def migrate():
        _unpack(packed, site)
        site.manage("migrate")

    site.prepared(packed, migrate)


def assert_same_exports(found, promised):
    """An export may gain columns. Its rows, their order and their old values must stay."""
    assert found.keys() == promised.keys()
    for name, old_rows in promised.items():
        assert len(found[name]) == len(old_rows), name
        for row, old_row in zip(found[name], old_rows, strict=True):
            assert {column: row[column] for column in row if column in old_row} == old_row, name
