"""Who is next for a unit that is free."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Max, Q
from django.utils import timezone

from allocation.actions.ledger.awards import Grant, amend, carry_over, end, grant, move
from allocation.actions.ledger.money import Settlement
from allocation.actions.ledger.subsidies import line_change, note_passed_over
from allocation.models import Award, Decision, Place, Run, Week
from allocation.models.frozen_week import wishes_from_text
from allocation.models.stay import price_in
from allocation.results import award_life as life
from allocation.results.holders import held
from allocation.results.stays import calendar
from allocation.results.stays.units import free_weeks, line, not_fitting
from members.base import bulk
from members.base.roles import Actor
from members.models import Subject
from members.trail.chain import difference, record
from members.trail.events import EventType
from members.trail.legacy import as_type
from members.trail.types.awards import AWARD_BOOKED, AWARD_PROMOTED


def open_stays(run: Run, at: datetime) -> None:
    """The awards and the line of a run that is being published."""
    housed = run.decisions.filter(subsidy_number__isnull=False).order_by("subsidy_number")
    rows: Any = housed.values_list("member", "category", "subsidy_number", "week_id", "wish")
    dated = calendar.has_calendar(run)
    begun = {award.member_id: award for award in calendar.begun_stays(run.season)}
    grants = []
    for member, category, number, week_id, wish in rows:
        week = run.weeks[week_id]
        price = price_in(week.prices, run.category_ids.get(category))
        dates = calendar.dates_of(week.arrival, at) if dated else calendar.Dates()
        stay = Grant(member, category, number, week_id, wish, price, None, *dates)
        if member in begun:
            carry_over(begun[member], run, stay)
        else:
            grants.append(stay)
    grant(run, grants, at)
    turns = run.decisions.filter(rank__isnull=False).values_list("pk", "category", "turn")
    places = [(pk, run.pk, category, turn or 0) for pk, category, turn in turns]
    bulk.insert(Place, ("decision", "run", "category", "place"), places)


def shed(week: Week, reason: str, actor: Actor) -> list[Award]:
    """Cancel the stays that no longer fit a week. `settle` once every closed week is shed."""
    cancelled = not_fitting(week, week.open_units)
    for award in cancelled:
        end(award, Award.Status.CANCELLED, reason, actor, Settlement.OWED)
    return cancelled


@dataclass(slots=True)
class Hope:
    """A member who waits, or who holds a stay and waits for better."""

    decision: int
    wishes: list[tuple[int, ...]]  # only those that beat what they hold
    award: Award | None
    obstacle: str


def pass_on_stays(run: Run, actor: Actor) -> list[int]:
    """Returns the numbers of the stays that were given or moved."""
    free = {week.pk: week for week in free_weeks(run)}
    hopes = list(_hopes(run)) if free else []
    passed = set(run.passed_over.values_list("decision", "subsidy_number"))
    numbers, index = [], 0
    while free and index < len(hopes):
        hope, index = hopes[index], index + 1
        wish, week = _best(hope, free)
        if week is None:
            continue
        if hope.obstacle:
            if (hope.decision, week.pk) not in passed:
                passed.add((hope.decision, week.pk))
                decision = Decision.objects.get(pk=hope.decision)
                note_passed_over(run, [(week.pk, decision, hope.obstacle)], actor)
            continue
        numbers.append(house(run, hope.decision, week, wish, hope.award, AWARD_PROMOTED, actor))
        hope.wishes = hope.wishes[: wish - 1] if hope.award else []
        if hope.award:  # the unit that they leave may suit an earlier turn
            hope.award.refresh_from_db()
            free, index = {each.pk: each for each in free_weeks(run)}, 0
        elif week.free == 1:
            del free[week.pk]
        else:
            week.free -= 1
    return numbers


def _hopes(run: Run) -> Iterator[Hope]:
    movers = life.MOVE.among(held(run)).in_bulk()
    rows = line(run).filter(Q(award=None) | Q(award__in=list(movers))).exclude(decision__wishes="")
    for pk, text, held_id, obstacle in rows.values_list(
        "pk", "decision__wishes", "award", "obstacle"
    ):
        wishes = wishes_from_text(text)
        if award := movers.get(held_id):
            yield Hope(pk, wishes[: award.wish - 1] if award.wish else wishes, award, "")
        else:
            yield Hope(pk, wishes, None, obstacle)


def _best(hope: Hope, free: dict[int, Any]) -> tuple[int, Any]:
    """Their best wish with a free unit and, of its weeks, the earliest."""
    for number, weeks in enumerate(hope.wishes, 1):
        for pk in weeks:
            if pk in free and not (hope.award and hope.award.week_id == pk):
                return number, free[pk]
    return 0, None


def house(
    run: Run,
    decision_id: int,
    week: Week,
    wish: int | None,
    moving: Award | None,
    verb: EventType | str,
    actor: Actor,
) -> int:
    """Give a member a free unit, in place of any that they hold. Returns the stay's number."""
    place = run.places.select_related("decision__member").get(pk=decision_id)
    last = run.awards.aggregate(number=Max("subsidy_number"))["number"] or 0
    number = moving.subsidy_number if moving else last + 1
    price = week.price_for(run.category_ids.get(place.category))
    stay = Grant(place.decision.member_id, place.category, number, week.pk, wish, price)
    if calendar.has_calendar(run):
        stay = stay._replace(**calendar.dates_of(week.arrival, timezone.now())._asdict())
    if moving:
        move(moving.pk, stay)
    else:
        grant(run, [stay], timezone.now(), promoted=True)
    if as_type(verb, Subject.AWARD, {}) is AWARD_BOOKED:
        amend(held(run).filter(subsidy_number=number), accepted_at=timezone.now())
    run.places.filter(pk=decision_id).update(ahead=False)
    before = {"week": str(moving.week), "wish": moving.wish} if moving else {}
    changes = difference(before, {"week": str(week), "wish": wish, "price": price})
    record(actor, line_change(run, verb, number, place.decision, changes))
    return number
