from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any

from django.utils.translation import gettext as _

from allocation.audit.history.names import NOBODY, Weeks
from allocation.audit.reworking import (
    Outcomes,
    StayReworking,
    differing,
    other_schemes,
    stay_pin_losses,
)
from allocation.audit.seals.prices import price_list
from allocation.audit.stay_tables import STAY_FILES, Table, stay_tables
from allocation.engine import stays
from allocation.models import Run
from allocation.results.holders import held
from allocation.results.stays.calendar import has_calendar
from allocation.results.stays.inputs import frozen_stays
from members.models import Subject
from members.trail.events import EventType
from members.trail.reader import Event
from members.trail.types.seasons import WEEK_WRITES


class StayAudit:
    readme = STAY_FILES
    seal_kinds: tuple[str, ...] = ()
    supply_events: tuple[EventType, ...] = WEEK_WRITES
    late_subjects: Mapping[str, str] = MappingProxyType(
        {"wishes": Subject.WISHES, "weeks": Subject.WEEK}
    )
    reworking: type[Any] = StayReworking

    def tables(
        self, run: Run, alias: Mapping[str, str], rows: Callable[..., Iterable[list[Any]]]
    ) -> dict[str, Table]:
        return stay_tables(run, alias, rows)

    def program_text(self, run: Run) -> str:
        return stays.lp_text(frozen_stays(run).inputs)

    def sealed_texts(self, run: Run) -> dict[str, str]:
        return {"prices": price_list(run)}

    def holders(self, run: Run, weeks: Callable[[], Weeks]) -> Iterator[tuple[str, str]]:
        awards = held(run).order_by("subsidy_number")
        for member, week, price in awards.values_list("member__member_number", "week", "price"):
            name = weeks().by_id.get(week, NOBODY)
            yield member, name if price is None else f"{name} for {price:.2f}"

    def carried_over(self, run: Run) -> Iterable[tuple[str, dict[str, Any]]]:
        begun = {pin["member_number"]: pin["price"] for pin in run.frozen_pins if pin.get("begun")}
        owners = run.decisions.filter(member_number__in=begun).order_by("position")
        for then, now in owners.values_list("member_number", "member__member_number"):
            yield now, {"event": "begun", "price": begun[then]}

    def sealed_facts(self, run: Run) -> dict[str, Any]:
        return {"calendar": has_calendar(run)}

    def given(self, event: Event, weeks: Callable[[], Weeks]) -> dict[str, Any]:
        return {"week": weeks().name(event.new("week"), event)}

    def place(self, category: str, place: int, ahead: bool) -> str:
        return f"{place} ahead" if ahead else str(place)

    def pin_losses(self, run: Run) -> dict[str, list[tuple[str, Any]]]:
        losses = stay_pin_losses(run).items()
        return {n: [(loss.entry.member_number, loss) for loss in own] for n, own in losses}

    def alternatives(self, reworking: Any, outcomes: Outcomes) -> list[tuple[str, object, Any]]:
        return [
            (_("scoring scheme"), label, len(differing(outcomes, reworking.under(other))))
            for label, other in other_schemes(reworking.inputs.rules)
        ]
