"""“After publication”, restated without the product's own helpers."""

import json
from collections import defaultdict

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.engine.scoring import key_of
from allocation.models import Award, PassedOver, Place, Run
from allocation.results.breaches import breaches
from members.models import Benefit
from members.trail.chain import first_broken_entry
from tests import factories as make
from tests.machine import book
from tests.machine.files import files_of
from tests.machine.site import holds


def held():
    return Award.objects.filter(status="held").select_related("member", "season", "run")


def published():
    runs = Run.objects.filter(status="published", service="subsidy")
    return runs.select_related("season").order_by("season__year")


def benefits(member, season):
    return member.benefits.filter(year=season.year, programme=season.programme)


def eligible(member, season):
    return member.active and not benefits(member, season).exists()


def latest_year(programme="summer"):
    runs = Run.objects.filter(status="published", season__programme=programme)
    return max(runs.values_list("season__year", flat=True), default=0)


def live():
    return [run for run in published() if run.season.year == latest_year(run.season.programme)]


@holds
def the_history_has_the_awards_held_and_no_other(site):
    awarded = Benefit.objects.filter(awarded=True).values_list("member", "year", "programme")
    assert sorted(awarded) == sorted(
        held().values_list("member", "season__year", "season__programme")
    )
    assert all(award.run.status == "published" or award.pk in site.holidays for award in held())
    reported = Benefit.objects.filter(awarded=False).values_list(
        "member", "year", "programme", "service"
    )
    decided = Award.objects.values_list(
        "member", "season__year", "season__programme", "run__service"
    )
    assert not set(reported) & set(decided)


@holds
def nobody_elses_award_moves(site):
    now = {a.pk: (a.member_id, a.subsidy_number, a.season.year) for a in held()}
    assert site.before.held.keys() - now.keys() <= site.may_end
    # A stay that has begun takes a new number when the stays are published again.
    same = now.keys() & site.before.held.keys() - site.holidays.keys()
    assert all(now[pk] == site.before.held[pk] for pk in same)


@holds
def seasons_go_in_order(site):
    new = {award.season for award in held() if award.pk not in site.before.held}
    assert all(season.year == latest_year(season.programme) for season in new)


@holds
def whoever_left_stays_out(site):
    left = Award.objects.filter(status__in=("given_up", "revoked"), readmitted=False)
    assert not set(left.values_list("member", "season")) & set(
        held().values_list("member", "season")
    )


@holds
def no_subsidy_is_free_while_an_eligible_member_waits(site):
    for run in live():
        if run.season.no_limit:
            continue
        taken = held().filter(run=run).count() + run.awards.filter(dead_end=True).count()
        assert taken <= run.season.subsidies
        if taken < run.season.subsidies:
            assert not [p for p in run.places.all() if eligible(p.decision.member, run.season)]


@holds
def lines_are_in_order_without_gaps(site):
    lines = defaultdict(list)
    places = Place.objects.filter(run__service="subsidy").select_related("decision", "run")
    for place in places.order_by("place"):
        has_shares = any(share for _code, share in place.run.rules.shares)
        lines[place.run, has_shares and place.run.category_ids[place.category]].append(place)
    for (run, _category), line in lines.items():
        assert [place.place for place in line] == list(range(1, len(line) + 1))
        put_back = [place for place in line if place.ahead]
        others = [place for place in line if not place.ahead]
        assert line == put_back + sorted(others, key=lambda place: key_of(place.entry, run.rules))


@holds
def whoever_is_jumped_was_not_eligible_and_is_on_record(site):
    was = {(p.run_id, p.decision.member_id): p for p in site.before.places}
    for award in held().filter(promoted=True, run__service="subsidy"):
        own = was.get((award.run_id, award.member_id))
        if award.pk in site.before.held or own is None or site.last == "uphold":
            continue
        for ahead in award.run.places.filter(category=own.category):
            if was[award.run_id, ahead.decision.member_id].place < own.place:
                assert not eligible(ahead.decision.member, award.season)
                assert PassedOver.objects.filter(decision=ahead.decision).exists()


@holds
def nobody_on_hold_is_on_the_payment_list(site):
    for run in {run.season.programme: run for run in published()}.values():
        rows = json.loads(make.exported("payments", run.season.key, "json"))
        for row in rows:
            award = held().get(run=run, subsidy_number=row["subsidy_number"])
            stay = benefits(award.member, run.season).filter(awarded=False).exists()
            # A subsidy that is already paid is not put on hold when its holder leaves.
            _due, moved, _written_off = book.book_of(site).totals()[book.key_of(award)]
            assert award.member.active or award.despite_inactive or moved >= award.amount
            assert not stay or award.despite_benefit
            assert not files_of(site).is_unchecked(award) or moved >= award.amount
            if award.amount:
                assert (row.get("payment") in ("paid", "sent")) == (moved >= award.amount)
            assert not award.answers_in_doubt


@holds
def the_records_agree(site):
    assert list(breaches()) == []
    if sum(site.done.values()) % 10 == 0:
        assert first_broken_entry() is None
        assert all(fingerprint_of(data_files(run)) == run.fingerprint for run in published())
