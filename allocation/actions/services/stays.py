from django.db.models import F

from allocation.actions.drafts import StayDraft
from allocation.engine import Entry
from allocation.models import Decision, Place, Season
from allocation.models.award import entry_to_json
from allocation.results.holders import held
from allocation.results.lines import earned_turn
from members.models import Service


class StayActions:
    def job_key(self, season: Season) -> str:
        return f"{season.pk} {Service.RESORT}"

    def draft(self, season: Season) -> StayDraft:
        return StayDraft(season)

    def take_earned_place(self, decision: Decision, entry: Entry) -> Place | None:
        """A holder keeps a place too, for a better wish. One who left their stay has none."""
        run, own = decision.run, Place.objects.filter(decision=decision)
        turn = earned_turn(decision, entry)
        if turn is None:
            if not held(run).filter(member=decision.member_id).exists():
                own.delete()
            return own.first()
        if turn and run.places.exclude(decision=decision).filter(place=turn).exists():
            run.places.filter(place__gte=turn).update(place=F("place") + 1)
        values = {
            "category": entry.category,
            "place": turn,
            "corrected_facts": entry_to_json(entry),
        }
        return run.places.update_or_create(decision=decision, defaults=values)[0]

    def put_at_head(self, decision: Decision, entry: Entry) -> Place:
        """Their turn counts again once they hold a stay, as after a closure."""
        place = self.take_earned_place(decision, entry)
        assert place
        place.ahead = True
        place.save(update_fields=["ahead"])
        return place

    def leave_line(self, place: Place) -> None:
        """The others keep their turns, so the gap stays."""
        place.delete()
