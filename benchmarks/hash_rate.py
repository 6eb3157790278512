"""The baseline of members' visits: how many passwords a second this machine can check."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import NamedTuple

from django.contrib.auth.hashers import check_password, make_password

from benchmarks.table import row
from tests import factories

_ROUNDS, _SECONDS = 5, 3
# A load runs for the given seconds. It gives its right answers a second, and its errors.
Load = Callable[[float], tuple[float, int]]


class Comparison(NamedTuple):
    """The medians of the rounds, and each round's own ratio."""

    rate: float
    hashes: float
    ratios: list[float]
    errors: int

    def as_row(self, what: str, target: float) -> str:
        ratio = median(self.ratios)
        return row(
            what,
            f"{self.rate:.1f} a second, {self.errors} errors",
            f"{self.hashes:.1f} a second, the hash alone",
            f"{ratio:.2f} of its rate (rounds {min(self.ratios):.2f} to {max(self.ratios):.2f})",
            f"at least {target}, no errors",
            ratio >= target and not self.errors,
        )


def against_the_hash(load: Load) -> Comparison:
    """The load and the hash take turns, because a shared machine's speed drifts."""
    _rate, errors = load(1)  # This round only warms the server up.
    rates, hashes = [], []
    for _round in range(_ROUNDS):
        rate, wrong = load(_SECONDS)
        errors += wrong
        rates.append(rate)
        hashes.append(_hashes_a_second(_SECONDS))
    ratios = [rate / baseline for rate, baseline in zip(rates, hashes, strict=True)]
    return Comparison(median(rates), median(hashes), ratios, errors)


def _hashes_a_second(seconds: float) -> float:
    """Argon2 releases the interpreter's lock, so one thread for each core uses them all."""
    hashed, cores = make_password(factories.PASSWORD), os.cpu_count() or 1
    started = time.perf_counter()

    def check_until_over(_core: int) -> int:
        checked = 0
        while time.perf_counter() < started + seconds:
            if not check_password(factories.PASSWORD, hashed):
                raise RuntimeError("The right password was refused.")
            checked += 1
        return checked

    with ThreadPoolExecutor(cores) as pool:
        checked = sum(pool.map(check_until_over, range(cores)))
    return checked / (time.perf_counter() - started)
