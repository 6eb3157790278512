"""Moving members in the waiting lines. Call these inside `exclusive()`."""

from collections.abc import Sequence
from itertools import pairwise

from django.db.models import F

from allocation.engine import Entry
from allocation.models import Decision, Place, Run
from allocation.models.award import entry_to_json
from allocation.results.holders import held
from allocation.results.lines import earned_place, earned_turn, line_of


def leave_line(place: Place) -> None:
    leave_lines(place.run, [place])


def leave_lines(run: Run, places: Sequence[Place]) -> None:
    """Take these members out, and close the gaps: one update for each stretch between them."""
    for code in {place.category for place in places}:
        line = line_of(run, code)
        gone = sorted(place.place for place in places if place.category == code)
        for start in range(0, len(gone), 500):
            line.filter(place__in=gone[start : start + 500]).delete()
        for count, (low, high) in enumerate(pairwise([*gone, 2**31 - 1]), 1):
            if high > low + 1:
                line.filter(place__gt=low, place__lt=high).update(place=F("place") - count)


def take_earned_place(decision: Decision, entry: Entry) -> Place | None:
    """Move a member to the place that corrected facts earn, into the line or out of it."""
    run = decision.run
    if run.of_stays:
        return _take_earned_turn(decision, entry)
    if current := Place.objects.filter(decision=decision).first():
        leave_line(current)
    # Someone who holds an award has no need of a place, and someone who lost theirs has had a turn.
    if run.awards.filter(member_id=decision.member_id).exists():
        return None
    if (place := earned_place(decision, entry)) is None:
        return None
    line_of(run, entry.category).filter(place__gte=place).update(place=F("place") + 1)
    return run.places.create(
        decision=decision,
        category=entry.category,
        place=place,
        corrected_facts=entry_to_json(entry),
    )


def _take_earned_turn(decision: Decision, entry: Entry) -> Place | None:
    """A holder keeps a place too, for a better wish. One who left their stay has had their turn."""
    run, own = decision.run, Place.objects.filter(decision=decision)
    turn = earned_turn(decision, entry)
    if turn is None:
        if not held(run).filter(member=decision.member_id).exists():
            own.delete()
        return own.first()
    if turn and run.places.exclude(decision=decision).filter(place=turn).exists():
        run.places.filter(place__gte=turn).update(place=F("place") + 1)
    values = {"category": entry.category, "place": turn, "corrected_facts": entry_to_json(entry)}
    return run.places.update_or_create(decision=decision, defaults=values)[0]
