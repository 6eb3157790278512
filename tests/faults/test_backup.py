import zipfile

import pytest

from benchmarks.scratch import scratch_database
from tests.processes import Site

pytestmark = pytest.mark.services
FILL = "from tests import world; world.build('=Aïcha\\n\"عائشة\"')"
STILL_WORKS = """
from allocation.audit.bundle import data_files, fingerprint_of
from allocation.models import Run
from tests import factories as make
run = Run.objects.get(status="published")
print(fingerprint_of(data_files(run)) == run.fingerprint, make.member("new").pk > 8)
"""


def tables(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".jsonl")}


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    with Site(folder) as site:
        site.manage("migrate")
        site.python(FILL)
        site.manage("backup", folder / "first.zip")
    return folder / "first.zip"


def test_a_backup_restores_whole(backup, tmp_path):
    with Site(tmp_path) as site:
        assert "The audit trail is whole" in site.manage("restore", backup).stdout
        site.manage("backup", tmp_path / "second.zip")
        assert tables(tmp_path / "second.zip") == tables(backup)
        assert site.python(STILL_WORKS) == "True True"
        assert "already holds data" in site.manage("restore", backup, check=False).stderr
    assert sum(map(bool, tables(backup).values())) > 20


def test_it_moves_from_sqlite_to_postgresql_and_back(backup, tmp_path, postgres):
    with scratch_database(postgres) as url, Site(tmp_path, DATABASE_URL=url) as site:
        site.manage("restore", backup)
        site.manage("backup", tmp_path / "second.zip")
        assert site.python(STILL_WORKS) == "True True"
    with Site(tmp_path / "again") as site:
        assert "The audit trail is whole" in site.manage("restore", tmp_path / "second.zip").stdout
        assert site.python(STILL_WORKS) == "True True"


def test_a_cut_off_backup_is_refused(backup, tmp_path):
    (cut := tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-200])
    with Site(tmp_path) as site:
        refused = site.manage("restore", cut, check=False)
    assert (refused.returncode, "is damaged" in refused.stderr) == (1, True)
