"""The stay engine beside the `matching` package, and its rules beside one wish with one week."""

import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from statistics import median

from allocation.engine import stays
from benchmarks.stay_demand import demand
from benchmarks.table import row, seconds, timed
from tests.allocation.engine.stays.reference import as_ranked_lists, preferences, stable_matching

REQUESTS, CENTRES, SEEDS = 2000, 7, (1, 2, 3)


def rows() -> Iterator[str]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        ours, theirs = process.submit(measure_on_a_deep_stack).result()
    yield row(
        f"the stay engine, scoring to checked answer, {REQUESTS:,} ranked lists of weeks",
        seconds(ours),
        f"{seconds(theirs)}, `matching`, given the ranking",
        f"{theirs / ours:.1f} times as fast",
    )
    seasons = [demand(REQUESTS, CENTRES, seed=seed) for seed in SEEDS]
    housed = sum(stays.forecast(inputs).housed for inputs in seasons) / len(SEEDS)
    narrow = sum(stays.with_one_wish(inputs).housed for inputs in seasons) / len(SEEDS)
    units = sum(week.units for inputs in seasons for week in inputs.weeks) / len(SEEDS)
    yield row(
        f"families housed, {REQUESTS:,} requests for {units:,.0f} units (mean of {len(SEEDS)})",
        f"{housed:,.0f}",
        f"{narrow:,.0f}, one wish with one week",
        f"{housed / narrow:.2f} times as many",
    )


def measure_on_a_deep_stack() -> tuple[float, float]:
    """`matching` deep-copies its players, which recurses through the whole game."""
    sys.setrecursionlimit(100 * REQUESTS)
    threading.stack_size(256 * 2**20)
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(measure).result()


def measure() -> tuple[float, float]:
    inputs = as_ranked_lists(demand(REQUESTS, CENTRES))
    result, game = stays.allocate(inputs), preferences(inputs)
    ours = median(timed(lambda: stays.allocate(inputs)) for _ in range(5))
    matched: dict[str, stays.WeekKey] = {}
    theirs = median(timed(lambda: matched.update(stable_matching(*game))) for _ in range(3))
    weeks = {v.entry.member_number: v.week for v in result.verdicts if v.week}
    if not result.sound or weeks != matched:
        raise RuntimeError("The engine and `matching` disagree, so their times cannot be compared.")
    return ours, theirs
