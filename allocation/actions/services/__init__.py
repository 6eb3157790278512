"""What each service supplies to the actions: its engine, and the moves in its line."""

from collections.abc import Iterator
from typing import Any, Protocol

from allocation.actions.services.stays import StayActions
from allocation.actions.services.subsidies import SubsidyActions
from allocation.engine import Entry
from allocation.models import Decision, Place, Run, Season
from allocation.models.services import PerService


class Draft(Protocol):
    """A season's inputs, frozen and ready to solve."""

    @property
    def columns(self) -> tuple[str, ...]: ...

    def solve(self) -> Run: ...

    def rows(self, run: Run) -> Iterator[list[Any]]:
        """The decisions to store, in the order of `columns`."""


class ServiceActions(Protocol):
    def job_key(self, season: Season) -> str:
        """Tells this service's job of allocating from another's."""

    def draft(self, season: Season) -> Draft: ...

    def take_earned_place(self, decision: Decision, entry: Entry) -> Place | None: ...

    def put_at_head(self, decision: Decision, entry: Entry) -> Place:
        """For an eligible member who has no place: ahead of all who wait as of right."""

    def leave_line(self, place: Place) -> None: ...


ACTIONS = PerService[ServiceActions](subsidy=SubsidyActions(), resort=StayActions())


def take_earned_place(decision: Decision, entry: Entry) -> Place | None:
    """Move a member to the place that corrected facts earn, into the line or out of it."""
    return ACTIONS[decision.run.service].take_earned_place(decision, entry)
