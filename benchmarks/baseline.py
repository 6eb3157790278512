"""The least that an allocation could do: read the rows, sort them, write a decision for each.

It has no quotas, solver, checker, digest or audit entry, and its scores are floats.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Subquery

from allocation.models import Decision, Run
from members.base import bulk
from members.models import Benefit

READ = {
    "member_id": "member_id",
    "name": "member__name",
    "request_source": "source",
    "exclusion_reason": "exclusion_reason",
    "member_number": "member__member_number",
    "category": "member__category__code",
    "birth_date": "member__birth_date",
    "employment_date": "member__employment_date",
    "marital_status": "member__marital_status",
    "children": "member__children",
    "submitted_at": "submitted_at",
    "active": "member__active",
    "service": "service",
    "withdrawn": "withdrawn",
}
COLUMNS = (
    *(*READ, "last_benefit_year", "benefited_this_year"),
    *("years_waited", "counted_children", "age", "w1", "w2", "w3"),
    *("w4_millionths", "w5_millionths", "score_millionths"),
    *("run_id", "excluded", "outcome", "reason", "position", "rank", "subsidy_number"),
)


def with_our_writer(run: Run) -> None:
    rows = list(_decisions(run))
    with transaction.atomic():
        bulk.insert(Decision, COLUMNS, rows)


def _decisions(run: Run) -> Iterator[tuple[Any, ...]]:
    season = run.season
    history = Benefit.objects.filter(member=OuterRef("member"))
    rows: Any = season.requests.values_list(
        *READ.values(),
        Subquery(history.filter(year__lt=season.year).order_by("-year").values("year")[:1]),
        Exists(history.filter(year=season.year, awarded=False)),
    )
    window, scored = season.closes - season.opens, []
    for row in rows:
        born, employed, situation, children, sent = row[6:11]
        years, age = season.year - (row[14] or employed.year), season.year - born.year
        w2, children = (3, children) if situation == "married" else (2, 0)
        w4, w5 = int(1e6 * min(age, 65) / 65), int(1e6 * ((season.closes - sent) / window))
        score = (10 * years + w2 + 2 * children) * 1_000_000 + (w4 + w5) // 2
        scored.append((*row, years, children, age, 10 * years, w2, 2 * children, w4, w5, score))
    scored.sort(key=lambda row: -row[-1])
    ranks: Counter[str] = Counter()
    for position, row in enumerate(scored, 1):
        ranks[row[5]] += 1
        number = position if position <= season.subsidies else None
        outcome = "selected" if number else "waiting"
        yield (*row, run.pk, False, outcome, "", position, ranks[row[5]], number)
