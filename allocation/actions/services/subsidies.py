from django.db.models import F

from allocation.actions.drafts import SubsidyDraft
from allocation.actions.lines import leave_line
from allocation.engine import Entry
from allocation.models import Decision, Place, Season
from allocation.models.award import entry_to_json
from allocation.results.lines import earned_place, line_of


class SubsidyActions:
    def job_key(self, season: Season) -> str:
        return str(season.pk)

    def draft(self, season: Season) -> SubsidyDraft:
        return SubsidyDraft(season)

    def take_earned_place(self, decision: Decision, entry: Entry) -> Place | None:
        place = earned_place(decision, entry)
        if current := Place.objects.filter(decision=decision).first():
            leave_line(current)
        ahead = bool(current and current.ahead)
        # A holder has no need of a place, and someone who lost their award has had a turn.
        had_a_turn = decision.run.awards.filter(member_id=decision.member_id).exists()
        if place is None or (had_a_turn and not ahead):
            return None
        return _enter_line(decision, entry, place, ahead)

    def put_at_head(self, decision: Decision, entry: Entry) -> Place:
        put_back_earlier = line_of(decision.run, entry.category).filter(ahead=True).count()
        return _enter_line(decision, entry, put_back_earlier + 1, ahead=True)

    def leave_line(self, place: Place) -> None:
        leave_line(place)


def _enter_line(decision: Decision, entry: Entry, place: int, ahead: bool) -> Place:
    line_of(decision.run, entry.category).filter(place__gte=place).update(place=F("place") + 1)
    return decision.run.places.create(
        decision=decision,
        category=entry.category,
        place=place,
        ahead=ahead,
        corrected_facts=entry_to_json(entry),
    )
