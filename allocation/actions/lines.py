"""Moving members in the waiting lines. Call these inside `exclusive()`."""

from django.db.models import F

from allocation.engine import Entry
from allocation.models import Decision, Place
from allocation.models.award import entry_to_json
from allocation.results.lines import earned_place, line_of


def leave_line(place: Place) -> None:
    line_of(place.run, place.category).filter(place__gt=place.place).update(place=F("place") - 1)
    place.delete()


def take_earned_place(decision: Decision, entry: Entry) -> Place | None:
    """Move a member to the place that corrected facts earn, into the line or out of it."""
    run = decision.run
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
