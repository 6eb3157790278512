import hashlib
import json
import shutil
import subprocess
import sys
from decimal import Decimal
from zipfile import ZipFile

import pytest

from allocation.audit import verify
from benchmarks.scratch import scratch_database
from tests.faults.services import Postgres
from tests.releases.released import (
    FIRST,
    assert_same_exports,
    each_bundle,
    each_release,
    each_release_with_a_receipt,
    each_release_with_stays,
    manifest,
    offered,
    site_in,
    upgrade,
)

pytestmark = pytest.mark.services


def assert_opens_whole(site, release):
    made_at = manifest(release / "backup.zip")["made_at"]
    code = f"from tests.releases.inside import report; report({str(release)!r}, {made_at!r})"
    found, promised = json.loads(site.python(code)), offered(release)
    assert_same_exports(found["exports"], promised["exports"])
    # No backup or upgrade keeps a prepared download, so its address says that it is gone.
    for address, (user, _status) in promised["routes"].items():
        if address.startswith("/admin/members/result/"):
            promised["routes"][address] = [user, 404]
    assert found["routes"] == promised["routes"]
    assert set(found["fingerprints"]) == {manifest(release / "bundle.zip")["fingerprint"]}
    assert "The records agree" in site.manage("check_records").stdout


FORGET = """
from datetime import timedelta
from unittest.mock import patch
from django.utils import timezone
from allocation.actions.breaches import check_records
from allocation.actions.register.forgetting import erase_former_members, set_retention
from members.models import Member, TrailEntry
from tests.factories import edit
member = edit(Member.objects.get(member_number="M1"), active=False)
own = TrailEntry.objects.filter(member_number=member.member_number)
naming = own.filter(payload__contains=member.name)
print(naming.exclude(subject="baseline").exists(), naming.filter(subject="baseline").exists())
set_retention(years=1, actor=None)
with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=400)):
    erase_former_members(actor=None)
print(naming.exists(), check_records(actor=None))
"""


def assert_forgets(site, release):
    has_baseline = release == FIRST  # Only an upgrade from the first release writes one.
    assert site.python(FORGET).splitlines() == [f"True {has_baseline}", "False []"]


@each_release
def test_its_database_migrates(release, tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, release / "db.sqlite3.gz")
        assert "is whole" in site.manage("check_trail").stdout
        assert_opens_whole(site, release)
        assert_forgets(site, release)


@each_release
def test_its_backup_restores_into_sqlite(release, tmp_path):
    with site_in(tmp_path) as site:
        assert "is whole" in site.manage("restore", release / "backup.zip").stdout
        assert_opens_whole(site, release)


@each_release
def test_its_backup_restores_into_postgresql(release, tmp_path):
    with (
        Postgres() as server,
        scratch_database(server.url) as url,
        site_in(tmp_path, DATABASE_URL=url) as site,
    ):
        assert "is whole" in site.manage("restore", release / "backup.zip").stdout
        assert_opens_whole(site, release)
        assert_forgets(site, release)


def promised_with_stays(release):
    return json.loads((release / "stays.json").read_text())


def as_postgresql_gives_it(promised):
    """The releases were run on SQLite, which writes the `to_pay` of a stay without its centimes."""
    for rows in promised["exports"].values():
        for row in rows:
            if "to_pay" in row:
                row["to_pay"] = f"{Decimal(row['to_pay']):.2f}"
    return promised


def assert_restores_with_stays(site, release, promised):
    assert "is whole" in site.manage("restore", release / "stays-backup.zip").stdout
    assert "The records agree" in site.manage("check_records").stdout
    code = f"from tests.releases.inside import report_on_stays; report_on_stays({str(release)!r})"
    found = json.loads(site.python(code))
    assert_same_exports(found["exports"], promised["exports"])
    assert found["fingerprints"] == promised["fingerprints"]
    assert found["batches"] == promised["batches"]
    # A restored site goes on sealing, so it may have more seals than the release had.
    assert promised["seals"].items() <= found["seals"].items()


@each_release_with_stays
def test_its_backup_with_stays_restores_into_sqlite(release, tmp_path):
    with site_in(tmp_path) as site:
        assert_restores_with_stays(site, release, promised_with_stays(release))


@each_release_with_stays
def test_its_backup_with_stays_restores_into_postgresql(release, tmp_path):
    with (
        Postgres() as server,
        scratch_database(server.url) as url,
        site_in(tmp_path, DATABASE_URL=url) as site,
    ):
        promised = as_postgresql_gives_it(promised_with_stays(release))
        assert_restores_with_stays(site, release, promised)


@each_bundle
def test_its_bundle_passes_todays_verifier(bundle, tmp_path):
    with ZipFile(bundle) as archive:
        archive.extractall(tmp_path)
    # Under another name, since the manifest vouches for the verifier that came with the bundle.
    today = shutil.copy(verify.__file__, tmp_path / "today.py")
    command = [sys.executable, "-I", "-S", today, manifest(bundle)["fingerprint"]]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "It is the published result." in done.stdout) == (0, True)


@each_release_with_a_receipt
def test_its_receipt_passes_todays_verifier(release):
    receipt, listed = release / "receipt.json", release / "results-list.txt"
    seal = hashlib.sha256(listed.read_bytes().partition(b"\n")[0]).hexdigest()
    command = [sys.executable, "-I", "-S", verify.__file__, "receipt", receipt, listed, seal]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "The receipt is in what was sealed." in done.stdout) == (0, True)
