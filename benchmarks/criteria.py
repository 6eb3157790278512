"""A whole run under a season's own criteria, against the same run under the paper's rule."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from statistics import median

from allocation.actions.seasons import set_criteria
from allocation.engine.years import over_the_years
from allocation.models import Season
from allocation.results.inputs import snapshot
from benchmarks import seasons
from benchmarks.runs import FOUNDATION, whole_run
from benchmarks.scratch import fresh_process, scratch_site
from benchmarks.table import row, seconds, timed
from members.models import Member, OwnFact

POSITIONS = ["serving", "retired", "survivor"]
MARRIED = {"fact": "marital_status", "in": ["married"]}
# Ten terms of every form, over three own facts. Everyone meets the condition.
TEN_TERMS = {
    "conditions": [{"name": "Adult", "any": [{"fact": "age", "at_least": 16}]}],
    "levels": [
        [{"name": "First time", "fixed": 1, "when": {"fact": "never_benefited", "is": True}}],
        [
            {"name": "Years waited", "fact": "years_waited", "each": 10},
            {"name": "Income", "fact": "income", "bands": [[0, 50], [5000, 35], [9000, 0]]},
            {"name": "Disability", "fixed": 15, "when": {"fact": "disability", "is": True}},
            {"name": "Position", "fact": "position", "table": {"serving": 2}, "otherwise": 1},
            {"name": "Children", "fact": "children", "each": 2, "when": MARRIED},
            {"name": "Age", "fact": "age", "each": 1, "per": 130, "cap": 65},
            {"name": "Early request", "fact": "earliness", "each": 0.5},
        ],
    ],
    "amount": [
        {"name": "Base", "fixed": 2000},
        {"name": "For children", "fact": "children", "each": 300, "cap": 3},
    ],
}


def rows(postgres: str) -> Iterator[str]:
    with scratch_site(postgres) as site, fresh_process(site) as process:
        process.submit(fill).result()
        own, paper = process.submit(side_by_side, 5).result()
        years, one_run = process.submit(ten_years, 3).result()
    yield row(
        f"a whole run with ten terms, {FOUNDATION[0]:,} × {FOUNDATION[1]:,}",
        seconds(own),
        f"{seconds(paper)}, the paper's rule",
        f"{own / paper:.2f} times as long",
        "at most 1.3",
        own / paper <= 1.3,
    )
    yield row(
        "ten years under both rules, reading included",
        seconds(years),
        f"{seconds(one_run)}, a whole run with ten terms",
        f"{years / one_run:.2f} times as long",
        "at most 3",
        years / one_run <= 3,
    )


def fill() -> None:
    seasons.fill(*FOUNDATION, baseline=False)
    OwnFact.objects.create(code="income", name="Income", kind="number")
    OwnFact.objects.create(code="disability", name="Disability", kind="yes_no", default=False)
    OwnFact.objects.create(code="position", name="Position", kind="choice", values=POSITIONS)
    random, members = Random(1), list(Member.objects.only("pk"))
    for member in members:
        income, position = 50 * random.randrange(60, 500), random.choice(POSITIONS)
        member.facts = {"income": income, "position": position}
        if random.random() < 0.05:
            member.facts["disability"] = True
    Member.objects.bulk_update(members, ["facts"], batch_size=200)


def side_by_side(repeats: int) -> list[float]:
    """The two take turns, so that a busy moment on the machine falls on both."""
    rounds = []
    for _round in range(repeats):
        times = []
        for criteria in (TEN_TERMS, None):
            set_criteria(season=Season.objects.get(), criteria=criteria, actor=None)
            times.append(whole_run())
        rounds.append(times)
    return [median(times) for times in zip(*rounds, strict=True)]


def ten_years(repeats: int) -> list[float]:
    set_criteria(season=Season.objects.get(), criteria=TEN_TERMS, actor=None)

    def both_rules() -> None:
        inputs = snapshot(Season.objects.get()).inputs
        over_the_years(inputs)
        over_the_years(replace(inputs, rules=replace(inputs.rules, criteria=None)))

    rounds = [(timed(both_rules), whole_run()) for _round in range(repeats)]
    return [median(times) for times in zip(*rounds, strict=True)]
