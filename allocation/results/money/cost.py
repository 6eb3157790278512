"""The dirhams that a run commits, by category and against the season's budget."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Sum

from allocation.engine.budget import most_affordable
from allocation.engine.field import draw_up
from allocation.models import Run
from allocation.models.services import TRAITS
from allocation.results.criteria.stored import engine_refusals
from allocation.results.holders import held
from allocation.results.inputs import frozen_inputs
from allocation.results.lines import Lines
from allocation.results.money.amounts import amount_for


class CategoryCost(NamedTuple):
    code: str
    label: str
    subsidies: int
    total: Decimal


@dataclass(frozen=True)
class Cost:
    categories: list[CategoryCost]
    budget: Decimal | None

    @property
    def subsidies(self) -> int:
        return sum(line.subsidies for line in self.categories)

    @property
    def total(self) -> Decimal:
        return sum((line.total for line in self.categories), Decimal("0.00"))

    @property
    def left(self) -> Decimal | None:
        return None if self.budget is None else self.budget - self.total

    @property
    def excess(self) -> Decimal:
        return -min(self.left or Decimal(0), Decimal(0))


def cost_of(run: Run) -> Cost | None:
    """Of the awards held today or, for a run that is not published, of its selection.

    None where the foundation pays nothing, or has set no amount yet.
    """
    season = run.season
    own_amounts = run.rules.criteria and run.rules.criteria.amount
    if TRAITS[run.service].direction < 0 or not (own_amounts or season.amount is not None):
        return None
    rows: Any = run.decisions.filter(subsidy_number__isnull=False)
    if run.status == Run.Status.PUBLISHED:
        rows = held(run)
    sums = rows.order_by().values_list("category")
    sums = sums.annotate(Count("pk"), Count("amount"), Sum("amount"))
    lines = {line.code: CategoryCost(line.code, line.label, 0, Decimal(0)) for line in run.ledger}
    for code, count, with_own_amount, total in sums:
        total = round(total or Decimal(0), 2) + (count - with_own_amount) * (season.amount or 0)
        lines[code] = CategoryCost(code, lines[code].label if code in lines else "", count, total)
    return Cost(list(lines.values()), season.budget)


def affordable(run: Run) -> int | None:
    """The largest number of subsidies that the budget pays for, with this run's requests.

    None without a budget or an amount, and where even the pins or today's awards cost too much.
    """
    cost = cost_of(run)
    if cost is None or cost.budget is None:
        return None
    if run.status == Run.Status.PUBLISHED:
        return None if cost.excess else run.subsidies + _additions(run, cost.budget - cost.total)
    with engine_refusals():
        field = draw_up(frozen_inputs(run))
    return most_affordable(field, int(100 * cost.budget), int(100 * (run.season.amount or 0)))


def _additions(run: Run, left: Decimal) -> int:
    """How many waiting members could be called, in the order in which additions call them."""
    holders = Counter(held(run).values_list("category", flat=True))
    lines, count = Lines(run), 0
    while place := lines.for_addition(holders).place:
        own = amount_for(place.entry, run.rules) if place.corrected_facts else place.decision.amount
        left -= own or run.season.amount or 0
        if left < 0:
            break
        holders[place.category] += 1
        count += 1
    return count
