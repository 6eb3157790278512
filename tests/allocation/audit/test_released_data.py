"""The first release had no seals. Its bundle stays as it was, and it is sealed from then on."""

from zipfile import ZipFile

import pytest

from tests.releases.released import FIRST, site_in, unpack_database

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
        unpack_database(FIRST, site)
        site.manage("migrate")
        printed = site.python(AGAIN.format(bundle=str(tmp_path / "b.zip")))
    assert printed.splitlines() == ["0 []", "[] opening closing publication"]
    with ZipFile(FIRST / "bundle.zip") as old, ZipFile(tmp_path / "b.zip") as new:
        assert old.namelist() == new.namelist()
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"verify.py", "manifest.json"}  # the manifest lists the verifier's hash
