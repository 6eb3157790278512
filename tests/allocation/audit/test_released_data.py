"""The first release had no seals, and the second sealed no event. Both are sealed from then on."""

from zipfile import ZipFile

import pytest

from allocation.audit import verify
from tests.releases.released import FIRST, site_in, upgrade

pytestmark = pytest.mark.services
AGAIN = """
from allocation.actions.audit_files import export_bundle
from allocation.actions.publishing import retract_run
from allocation.audit.seals.differences import differences
from allocation.models import Season
from tests import factories as make
from tests.allocation.audit.proof import faults_of

season = Season.objects.get(year=2021)
with open({bundle!r}, "wb") as file:
    export_bundle(run=season.published_run(), file=file, actor=None)
print(season.seals.count(), list(differences(season)))
retract_run(run=season.published_run(), reason="Again", actor=None)
print(faults_of(make.published(season)), *season.seals.values_list("kind", flat=True))
"""


def test_its_bundle_is_kept_and_its_next_publication_is_sealed(tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, FIRST / "db.sqlite3.gz")
        printed = site.python(AGAIN.format(bundle=str(tmp_path / "b.zip")))
    assert printed.splitlines() == ["0 []", "[] opening closing publication"]
    with ZipFile(FIRST / "bundle.zip") as old, ZipFile(tmp_path / "b.zip") as new:
        assert old.namelist() == new.namelist()
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"verify.py", "manifest.json"}  # the manifest lists the verifier's hash


FIRST_NIGHT = """
import io
from allocation.actions.money.bank_files import export_batch
from allocation.actions.seals import seal_the_day
from allocation.audit import verify
from allocation.models import Batch, Run
from members.base.refusal import Refusal
from tests.allocation.audit.proof import failures, faults_of, unpacked

runs = list(Run.objects.filter(seal__isnull=False))
released = {run: run.season.seals.last().fingerprint for run in runs}
print(len(runs) > 1, [fault for run in runs for fault in faults_of(run)])
seal_the_day()
print([fault for run in runs for fault in faults_of(run)])
for run in runs:
    with unpacked(run) as folder:
        assert '"format": 3' in (folder / "manifest.json").read_text()
        findings = list(verify.checks(folder, released[run]))
        assert failures(findings) == [] and "is of format 2, which covers no event" in str(findings)
batch = Batch.objects.first()
export_batch(batch=batch, format="csv", file=io.BytesIO(), actor=None)
batch.payments.update(rib="1" * 24)
try:
    export_batch(batch=batch, format="csv", file=io.BytesIO(), actor=None)
except Refusal as refusal:
    print("not the one that was sealed" in refusal.messages[0])
"""


def test_the_second_releases_events_are_sealed_on_the_first_night(tmp_path):
    with site_in(tmp_path) as site:
        site.manage("restore", FIRST.with_name("7e7310f") / "stays-backup.zip")
        assert site.python(FIRST_NIGHT).splitlines() == ["True []", "[]", "True"]


@pytest.mark.parametrize(
    ("bundle", "limit"),
    [
        ("c0c3c77/bundle.zip", "format 1 has no seals, so it cannot prove"),
        ("7e7310f/bundle.zip", "events that this check cannot prove"),
        ("7e7310f/stays-bundle.zip", "events that this check cannot prove"),
    ],
)
def test_a_released_bundle_passes_and_is_told_its_limits(bundle, limit, tmp_path, capsys):
    with ZipFile(FIRST.parent / bundle) as archive:
        archive.extractall(tmp_path)
    assert verify.main(tmp_path) == 0
    assert limit in capsys.readouterr().out
