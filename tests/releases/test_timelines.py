"""The auditors' readers of the trail make sense of each release's entries."""

import pytest

from tests.releases.released import each_release, site_in, upgrade

READ_EVERYTHING = """
from allocation.models import Award, Decision, Season
from allocation.results.interventions import exclusion_of, former_pins, readmissions
from allocation.wording.timeline import steps_of, today_of

for season in Season.objects.all():
    former_pins(season), readmissions(season)
    for sent in season.requests.all():
        assert today_of(season, sent.member).label
        assert all(step.title and step.author for step in steps_of(season, sent.member))
for decision in Decision.objects.filter(excluded=True):
    assert exclusion_of(decision), decision
for award in Award.objects.filter(run__published_at__isnull=False):
    steps = steps_of(award.season, award.member.merged_into or award.member)
    assert award.promoted or award.run in [step.decision.run for step in steps if step.decision]
    if award.status == "revoked":
        assert award.end_reason in [step.why for step in steps]
print(Award.objects.count())
"""


@pytest.mark.slow
@each_release
def test_every_award_is_in_its_members_timeline(release, tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, release / "db.sqlite3.gz")
        assert int(site.python(READ_EVERYTHING)) > 0
