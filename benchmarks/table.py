"""The table that the benchmarks print, and how its times are taken."""

import gc
import time
from collections.abc import Callable
from statistics import median

ROUNDS, SECONDS = 3, 5
HEADER = "| what | ours | against | ratio | target | met |\n| --- | --- | --- | --- | --- | --- |"


def row(
    what: str, ours: str, against: str, ratio: str, target: str = "", met: bool | None = None
) -> str:
    """A row with no target is context."""
    verdict = "" if met is None else "yes" if met else "NO"
    return f"| {what} | {ours} | {against} | {ratio} | {target or 'context'} | {verdict} |"


def seconds(value: float) -> str:
    return f"{value:.3f} s" if value < 1 else f"{value:.2f} s"


def timed(work: Callable[[], object]) -> float:
    gc.collect()  # so that nothing pays for the garbage of the one before
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def rates(*loads: Callable[[int], tuple[float, int]]) -> tuple[list[float], int]:
    """Each one's median rate, and the errors of all. A load is given the seconds that it lasts."""
    rounds = [[load(span) for load in loads] for span in (1, *[SECONDS] * ROUNDS)]
    warm = zip(*rounds[1:], strict=True)  # the first round warms the server up
    errors = sum(wrong for each in rounds for _rate, wrong in each)
    return [median(rate for rate, _wrong in own) for own in warm], errors
