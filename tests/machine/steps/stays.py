from datetime import timedelta
from decimal import Decimal

from allocation.actions import pins, publishing, runs
from allocation.actions.stays import booking, closures, residences
from allocation.models import Award, Place, Season
from allocation.results.stays.closures import closure_of
from allocation.results.stays.inventory import key_of_week, terms_of, weeks_in
from allocation.results.stays.units import free_weeks
from tests.machine.site import one_of, step

HELD = {"status": "held", "run__service": "resort"}


def with_stays(site, random):
    season = site.season(random)
    return season if season.has_stays() else one_of(random, Season.objects.exclude(residences=None))


def a_week(site, random, **filters):
    return one_of(random, weeks_in(with_stays(site, random)).filter(**filters))


def change(site, week, key, terms, **more):
    season = week.residence.season
    residences.change_offer(season=season, changes={key: terms}, actor=site.clerk, **more)


@step(6)
def run_and_publish_stays(site, random):
    publish_stays(site, with_stays(site, random))


def publish_stays(site, season):
    run = runs.make_run(season=season, service="resort", actor=site.clerk)
    if season.needs_approval:
        publishing.approve_run(run=run, actor=site.second)
    publishing.publish_run(run=run, actor=site.director)


@step(3)
def close_units(site, random):
    season = with_stays(site, random)
    weeks = list(weeks_in(season).order_by("pk"))
    closure = closure_of(random.sample(weeks, min(2, len(weeks))), random.choice((1, 1, None)))
    site.may_end = set(closure.cancels)
    for _press in range(2):
        closures.set_closed(season=season, closure=closure, reason="Leak", actor=site.clerk)
    assert not Award.objects.filter(pk__in=closure.cancels).exclude(status="cancelled")


@step(3)
def reopen_units(site, random):
    week = a_week(site, random, closed__gt=0)
    closure = closure_of([week], random.choice((1, None)), reopen=True)
    season = week.residence.season
    closures.set_closed(season=season, closure=closure, reason="Mended", actor=site.clerk)


@step(2)
def add_a_unit(site, random):
    week = a_week(site, random)
    change(site, week, key_of_week(week), terms_of(week)._replace(units=week.units + 1))


@step()
def add_a_week(site, random):
    week = a_week(site, random)
    later = week.arrival + timedelta(days=random.choice((3, 21, 28)))
    prices = {payer: f"{Decimal(price) + 50}" for payer, price in week.prices.items()}
    terms = terms_of(week)._replace(prices=prices)
    change(site, week, key_of_week(week)._replace(arrival=later), terms)


@step()
def remove_a_week(site, random):
    week = a_week(site, random)
    try:
        change(site, week, key_of_week(week), None)
    except residences.Ticked as asked:
        change(site, week, key_of_week(week), None, ticked=asked.count)


@step()
def copy_the_offer(site, random):
    season = one_of(random, Season.objects.filter(residences=None))
    residences.copy_offer(season=season, actor=site.clerk)


@step()
def rename_a_centre(site, random):
    centre = a_week(site, random).residence.centre
    centre.name = f"Centre {random.randrange(10**6)}"
    residences.rename(item=centre, actor=site.clerk)


@step()
def pin_to_a_week(site, random):
    week = a_week(site, random)
    sent = one_of(random, week.residence.season.requests.filter(service="resort"))
    pins.add_stay_pin(week=week, member=sent.member, reason="Board", actor=site.clerk)


@step(3)
def keep_waiting(site, random):
    award = one_of(random, Award.objects.filter(**HELD).exclude(wish=1))
    actor = random.choice((award.member.user or site.clerk, site.clerk))
    booking.keep_waiting(award=award, wanted=random.random() < 0.8, actor=actor)


@step(2)
def book(site, random):
    holders = Award.objects.filter(**HELD).values("member")
    line = Place.objects.filter(run__service="resort", run__status="published")
    place = one_of(random, line.exclude(decision__member__in=holders))
    week, member = one_of(random, free_weeks(place.run)), place.decision.member
    booking.book(week=week, member=member, actor=member.user or site.clerk)
