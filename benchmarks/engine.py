"""The engine against the paper's member × subsidy model: same inputs, same solver."""

from collections.abc import Iterator
from statistics import median

from allocation import engine
from allocation.models import Season
from allocation.results.inputs import snapshot
from benchmarks import seasons
from benchmarks.scratch import fresh_process, scratch_site
from benchmarks.table import row, seconds, timed
from tests.allocation.engine.paper_model import solve_paper_model

REQUESTS, SUBSIDIES = 2102, 100


def rows() -> Iterator[str]:
    with scratch_site("") as site, fresh_process(site) as process:
        ours, paper = process.submit(measure).result()
    yield row(
        f"the engine, scoring to checked answer, {REQUESTS:,} × {SUBSIDIES}",
        seconds(ours),
        f"{seconds(paper)}, the paper's model",
        f"{paper / ours:.0f} times as fast",
        "at least 300",
        paper / ours >= 300,
    )


def measure() -> tuple[float, float]:
    seasons.fill(REQUESTS, SUBSIDIES)
    inputs = snapshot(Season.objects.get()).inputs
    result = engine.allocate(inputs)
    ours = median(timed(lambda: engine.allocate(inputs)) for _ in range(9))
    theirs: set[str] = set()
    paper = timed(lambda: theirs.update(solve_paper_model(inputs)))
    selected = {v.entry.member_number for v in result.verdicts if v.subsidy_number}
    if not result.sound or selected != theirs:
        raise RuntimeError("The two models disagree, so their times cannot be compared.")
    return ours, paper
