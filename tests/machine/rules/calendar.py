"""What members end up with when a summer really passes."""

from collections import Counter

from django.utils import timezone

from allocation.models import Award, Run
from tests.machine.site import holds


def has_calendar(season_id):
    published = Run.objects.filter(season=season_id, service="resort").exclude(published_at=None)
    first = published.order_by("published_at").first()
    day = first and timezone.localdate(first.published_at)
    return bool(first) and any(week.arrival > day for week in first.weeks.values())


def has_begun(week):
    return week.arrival <= timezone.localdate() and has_calendar(week.residence.season_id)


def _stays():
    stays = Award.objects.filter(status="held", run__service="resort")
    return stays.select_related("week__residence")


@holds
def nobody_has_two_holidays_in_a_year(site):
    """A holiday is an accepted stay on its arrival day. It then stays on record as it was."""
    for stay in _stays().exclude(accepted_at=None):
        if has_begun(stay.week):
            site.holidays.setdefault(stay.pk, stay.week_id)
    taken = Award.objects.filter(pk__in=site.holidays).exclude(attendance="excused")
    for stay in taken:
        assert (stay.status, stay.week_id) == ("held", site.holidays[stay.pk])
        assert stay.member.benefits.filter(year=stay.season.year, service="resort").exists()
    assert all(count == 1 for count in Counter(taken.values_list("member", "season")).values())


@holds
def nobody_has_a_benefit_for_a_week_that_they_could_not_take(site):
    for stay in _stays():
        was = site.before.stays.get(stay.pk)
        given_now = was is None or was.week_id != stay.week_id
        if given_now or stay.accepted_at is None:
            assert not has_begun(stay.week)
