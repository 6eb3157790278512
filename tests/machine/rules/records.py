from django.db.models import Q

from allocation.audit.records.checking import examine
from members.models import TrailEntry
from tests.machine.site import holds

EVERY = 8


@holds
def every_event_has_a_type_and_its_ids(site):
    entries = TrailEntry.objects.all()
    assert not entries.filter(
        Q(type="")
        | Q(subject__in=("award", "run"), run_id=None)
        | Q(season_year__isnull=False, season_id=None)
        | (Q(member_id=None) & ~Q(member_number=""))
    )


@holds
def an_honest_history_agrees_with_its_trail(site):
    site.unchecked = getattr(site, "unchecked", 0) + 1
    if site.unchecked >= EVERY:
        site.unchecked = 0
        found = [each["texts"]["en"] for each in examine().found]
        assert not found, found
