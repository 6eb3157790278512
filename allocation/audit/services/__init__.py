"""What each service supplies to the bundle, the seals and the findings.

verify.py and replay.py run without the site, so they keep their own parts for each service.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

from allocation.audit.history.names import Weeks
from allocation.audit.reworking import Outcomes
from allocation.audit.services.stays import StayAudit
from allocation.audit.services.subsidies import SubsidyAudit
from allocation.audit.stay_tables import Table
from allocation.models import Run
from allocation.models.services import PerService
from members.trail.events import EventType
from members.trail.reader import Event


class ServiceAudit(Protocol):
    # The lines of the bundle's README about the service's own files.
    readme: str
    # The kinds of seal, beside those of closing and publication, whose rows the bundle holds.
    seal_kinds: tuple[str, ...]
    # The events that change what the service has to give, or on what terms.
    supply_events: tuple[EventType, ...]
    # The subjects of the trail whose late changes the findings list, by the list's name.
    late_subjects: Mapping[str, str]
    # Works a run out again from its frozen inputs, with no solver.
    reworking: type[Any]

    def tables(
        self, run: Run, alias: Mapping[str, str], rows: Callable[..., Iterable[list[Any]]]
    ) -> dict[str, Table]:
        """`rows(*fields)` gives each decision's pseudonym and category, then those fields."""

    def program_text(self, run: Run) -> str: ...

    def sealed_texts(self, run: Run) -> dict[str, str]:
        """By name. A publication's seal holds each one's hash, and the bundle a JSON file of it."""

    def holders(self, run: Run, weeks: Callable[[], Weeks]) -> Iterable[tuple[str, str]]:
        """Each holder's member number, with what they hold in the words of replay.py."""

    def carried_over(self, run: Run) -> Iterable[tuple[str, dict[str, Any]]]:
        """The awards that outlasted an earlier publication, as events, by member number."""

    def sealed_facts(self, run: Run) -> dict[str, Any]:
        """What a publication's seal states outright."""

    def given(self, event: Event, weeks: Callable[[], Weeks]) -> dict[str, Any]:
        """What a promotion or a booking gave, in the words of replay.py."""

    def place(self, category: str, place: int, ahead: bool) -> str:
        """A place in line, in the words of replay.py."""

    def pin_losses(self, run: Run) -> dict[str, list[tuple[str, Any]]]:
        """By pinned member: whom the pin displaced, and to what if they kept something."""

    def alternatives(self, reworking: Any, outcomes: Outcomes) -> list[tuple[str, object, Any]]:
        """How many outcomes each other rule would change."""


AUDIT = PerService[ServiceAudit](subsidy=SubsidyAudit(), resort=StayAudit())


def pin_losses(run: Run) -> dict[str, list[tuple[str, Any]]]:
    return AUDIT[run.service].pin_losses(run)
