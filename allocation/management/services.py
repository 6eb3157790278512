"""How the commands print each service's run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from allocation.management.tables import run_table, stay_table
from allocation.models import Run
from allocation.models.frozen_week import FrozenWeek
from allocation.models.services import PerService


@dataclass(frozen=True)
class ServiceOutput:
    table: Callable[[Run], str]
    # What the service adds to the JSON: to each decision, in order of position, and to the whole.
    decision_terms: Callable[[Run], list[dict[str, Any]]]
    run_terms: Callable[[Run], dict[str, Any]]


def _subsidy_terms(run: Run) -> list[dict[str, Any]]:
    return [dict(row) for row in run.decisions.order_by("position").values("subsidy_number")]


def _stay_terms(run: Run) -> list[dict[str, Any]]:
    rows = run.decisions.order_by("position").values_list("turn", "wish", "week_id")
    return [
        {"subsidy_number": None, "turn": turn, "wish": wish} | _place(run.weeks.get(week or 0))
        for turn, wish, week in rows
    ]


def _place(week: FrozenWeek | None) -> dict[str, Any]:
    values = map(str, week.key) if week else (None, None, None)
    return dict(zip(("centre", "type", "arrival"), values, strict=True))


def _weeks(run: Run) -> dict[str, Any]:
    weeks = run.weeks.values()
    return {
        "weeks": [_place(week) | {"closed_at": week.closed_at} for week in weeks],
        "weeks_with_a_spare": sum(week.held < week.units for week in weeks),
    }


OUTPUTS = PerService(
    subsidy=ServiceOutput(run_table, _subsidy_terms, lambda run: {}),
    resort=ServiceOutput(stay_table, _stay_terms, _weeks),
)
