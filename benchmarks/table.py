"""The table that the benchmarks print, and how its times are taken."""

import gc
import time
from collections.abc import Callable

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
