"""What a corrected fact would have changed, for the staff who answer. Nothing is stored."""

from dataclasses import dataclass, replace
from decimal import Decimal

from allocation.engine import Entry, Inputs, stays
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from allocation.engine.scoring import key_of
from allocation.models import Appeal, Award, Decision, Outcome, Place, Reason
from allocation.results.calendar import finality
from allocation.results.codes import as_in
from allocation.results.contested import contradicted_benefits, newer_value, upheld_entry
from allocation.results.facts import Fact, entry_in_force, published_decision
from allocation.results.inputs import engine_refusals, frozen_inputs, snapshot
from allocation.results.lines import earned_place, earned_turn, vacant_numbers
from allocation.results.stays.inputs import frozen_stays, stay_snapshot
from allocation.wording.explanation import Explanation, explain
from members.base.refusal import Refusal
from members.models import Benefit, Service


@dataclass(frozen=True)
class Side:
    """The member's lot with one version of their facts, everyone else's being the same."""

    explanation: Explanation
    outcome: Outcome | None = None  # none without a request, or with a `problem`
    reason: Reason | None = None
    rank: int | None = None
    problem: str = ""  # why the season cannot be allocated like this
    turn: int | None = None
    wish: int | None = None


@dataclass(frozen=True)
class Effect:
    before: Side
    after: Side
    published: bool
    removed_benefits: list[Benefit]
    newer_value: str | None
    award: Award | None = None
    place_now: int | None = None
    place_earned: int | None = None
    vacancy: bool = False


def effect_of(appeal: Appeal) -> Effect:
    """Refuses where the claimed value cannot be applied any more."""
    season, member = appeal.season, appeal.member
    decision = published_decision(season, member)
    before = entry_in_force(season, member, decision)
    after, newer = upheld_entry(appeal, before), newer_value(appeal, before)
    if decision:
        before, after = as_in(decision.run, before), as_in(decision.run, after)
    service = season.service_deciding(after.service)
    run = decision.run if decision else None
    if appeal.fact == Fact.REQUEST and (run := season.published_run(service)):
        before, after = as_in(run, before), as_in(run, after)
    if service == Service.RESORT:
        offer = (frozen_stays(run) if run else stay_snapshot(season)).inputs
        sides = [_stay_side(offer, entry) for entry in (before, after)]
    else:
        inputs = frozen_inputs(run) if run else snapshot(season).inputs
        if appeal.fact == Fact.REQUEST or (decision and decision.late):
            inputs = replace(inputs, entries=(*inputs.entries, after))
        sides = [_side(inputs, entry) for entry in (before, after)]
    if appeal.fact == Fact.REQUEST:
        sides[0] = Side(sides[1].explanation)
        decision = Decision(pk=0, run=run, member=member) if run else None
    effect = Effect(
        sides[0],
        sides[1],
        decision is not None,
        list(contradicted_benefits(appeal, before, after)),
        newer,
    )
    return _with_line(effect, decision, after) if decision else effect


def _with_line(effect: Effect, decision: Decision, after: Entry) -> Effect:
    awards = decision.run.awards
    own = awards.filter(member_id=decision.member_id).exclude(status=Award.Status.CANCELLED)
    if award := own.first():
        return replace(effect, award=award)
    if decision.run.of_stays:
        now = Place.objects.filter(decision=decision).values_list("place", flat=True).first()
        return replace(effect, place_now=now, place_earned=earned_turn(decision, after))
    return replace(
        effect,
        place_now=Place.objects.filter(decision=decision).values_list("place", flat=True).first(),
        place_earned=earned_place(decision, after),
        vacancy=bool(vacant_numbers(decision.run)) and not finality(decision.run.season),
    )


def _side(inputs: Inputs, entry: Entry) -> Side:
    rules, number = inputs.rules, entry.member_number
    side = Side(explain(entry, rules))
    others = [other for other in inputs.entries if other.member_number != number]
    if len(others) == len(inputs.entries):
        return side
    if entry.category not in dict(rules.shares):
        rules = replace(rules, shares=(*rules.shares, (entry.category, Decimal(0))))
    try:
        with engine_refusals():
            field = draw_up(Inputs(rules, (*others, entry), inputs.pins))
    except Refusal as refusal:
        return replace(side, problem=str(refusal))
    if reason := next((why for left_out, why in field.ineligible if left_out is entry), None):
        return replace(side, outcome=Outcome.INELIGIBLE, reason=Reason(reason))
    outcome = Outcome.WAITING
    if any(chosen is entry for chosen in forecast(field)):
        outcome = Outcome.PINNED if number in field.pins else Outcome.SELECTED
    line = [e.member_number for e, _score in field.ranked if e.category == entry.category]
    return replace(side, outcome=outcome, rank=line.index(number) + 1)


def _stay_side(inputs: stays.StayInputs, entry: Entry) -> Side:
    rules, number = inputs.rules, entry.member_number
    side = Side(explain(entry, rules))
    if reason := ineligibility(entry, rules):
        return replace(side, outcome=Outcome.INELIGIBLE, reason=Reason(reason))
    if entry.category not in dict(rules.shares):
        rules = replace(rules, shares=(*rules.shares, (entry.category, Decimal(0))))
    others = [other for other in inputs.entries if other.member_number != number]
    try:
        with engine_refusals():
            found = stays.forecast(replace(inputs, rules=rules, entries=(*others, entry)))
    except Refusal as refusal:
        return replace(side, problem=str(refusal))
    rivals = (o for o in others if o.category == entry.category and not ineligibility(o, rules))
    own = key_of(entry, rules)
    rank = 1 + sum(key_of(other, rules) < own for other in rivals)
    turn, wish = found.turns.get(number), found.promises.get(number)
    outcome = Outcome.SELECTED if wish else Outcome.WAITING if turn else Outcome.PINNED
    return replace(side, outcome=outcome, rank=rank, turn=turn, wish=wish)
