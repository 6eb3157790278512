"""Which service a released entry about an award belongs to.

Those entries name neither run nor service, and each service numbers its awards from 1.
"""

from collections import defaultdict, deque
from collections.abc import Mapping

from allocation.audit.seals.people import People, owner
from allocation.models import Award, PassedOver, Run
from allocation.results.season_trail import SeasonTrail
from members.trail.legacy import service_of_grant
from members.trail.reader import Event
from members.trail.types.awards import AWARD_ENDS, AWARD_GRANTS, PASSED_OVER


class OtherService:
    """Tells the other service's entries from a run's own. Ask about each, in the trail's order."""

    def __init__(self, run: Run, alias: Mapping[str, str], people: People) -> None:
        self.people, self.service = people, run.service
        awards = Award.objects.filter(run__season=run.season_id)
        awards = awards.values_list(owner("member"), "subsidy_number")
        self.theirs = set(awards.exclude(run__service=run.service))
        # A merge can leave one person with the same number in both.
        self.shared = self.theirs & set(awards.filter(run=run)) if self.theirs else set()
        won = run.decisions.exclude(subsidy_number=None) if self.shared else run.decisions.none()
        self.held = {(alias[n], at) for n, at in won.values_list("member_number", "subsidy_number")}
        self.passes = self._passes(run)

    def _passes(self, run: Run) -> set[int]:
        """The numbers of their entries, which were written in the order of the rows."""
        rows = PassedOver.objects.filter(run__season=run.season_id).order_by("pk")
        if not rows.exclude(run__service=run.service).exists():
            return set()
        services: dict[tuple[str, int], deque[str]] = defaultdict(deque)
        names = (owner("decision__member"), "subsidy_number", "run__service")
        for member, number, service in rows.values_list(*names):
            services[member, number].append(service)
        return {
            entry.number
            for entry in SeasonTrail(run.season).events(PASSED_OVER)
            if (left := services[self._which(entry)]) and left.popleft() != run.service
        }

    def _which(self, entry: Event) -> tuple[str, int]:
        return self.people.today(entry.member_number, entry.number), int(entry.key)

    def wrote(self, entry: Event, pseudonym: str) -> bool:
        if entry.type in AWARD_GRANTS:
            ours = service_of_grant(entry.changes) == self.service
            if ours:
                self.held.add((pseudonym, int(entry.key)))
            return not ours
        if entry.type is PASSED_OVER:
            return entry.number in self.passes
        if (which := self._which(entry)) not in self.shared:
            return which in self.theirs
        ours = (pseudonym, which[1]) in self.held
        if entry.type in AWARD_ENDS:
            self.held.discard((pseudonym, which[1]))
        return not ours
