"""A whole run, from the database to stored decisions."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from django.db import connection

from allocation.actions.runs import make_run
from allocation.models import Decision, Run, Season
from benchmarks import baseline, seasons
from benchmarks.scratch import fresh_process, scratch_site, watched
from benchmarks.table import row, seconds, timed

PAPER, FOUNDATION, TENFOLD = (2102, 1500), (35_000, 5000), (350_000, 50_000)


def rows(postgres: str) -> Iterator[str]:
    for size, repeats in ((PAPER, 7), (FOUNDATION, 3)):
        with scratch_site(postgres) as site, fresh_process(site) as process:
            process.submit(seasons.fill, *size).result()
            ours, lean = process.submit(side_by_side, repeats).result()
        held_to_it = size == FOUNDATION
        yield row(
            f"a whole run, {_label(size)}",
            seconds(ours),
            f"{seconds(lean)}, read, sort and our own bulk writer",
            f"{ours / lean:.2f} times as long",
            "at most 2" if held_to_it else "",
            ours / lean <= 2 if held_to_it else None,
        )


def scale_rows(postgres: str) -> Iterator[str]:
    small, _ = alone(partial(seasons.fill, *FOUNDATION, baseline=False), whole_run, postgres)
    large, gigabytes = alone(partial(seasons.fill, *TENFOLD, baseline=False), whole_run, postgres)
    yield row(
        f"a whole run, {_label(TENFOLD)}",
        seconds(large),
        f"{seconds(small)}, {_label(FOUNDATION)}",
        f"{large / small:.1f} times as long",
        "at most 11",
        large / small <= 11,
    )
    what = "its peak memory, solver included"
    yield row(what, f"{gigabytes:.2f} GB", "", "", "under 1.5 GB", gigabytes < 1.5)


def side_by_side(repeats: int) -> list[float]:
    """The two take turns, so that a busy moment on the machine falls on all of them."""
    rounds = []
    for _ in range(repeats):
        times = [whole_run()]
        run = Run.objects.select_related("season").latest("pk")
        times.append(timed(partial(baseline.with_our_writer, run)))
        _check_and_clear(run.season)
        rounds.append(times)
    return [median(times) for times in zip(*rounds, strict=True)]


def whole_run() -> float:
    season = Season.objects.get()
    taken = timed(lambda: make_run(season=season, actor=None))
    _check_and_clear(season)
    return taken


def _check_and_clear(season: Season) -> None:
    winners = Decision.objects.filter(subsidy_number__isnull=False).count()
    if (Decision.objects.count(), winners) != (season.requests.count(), season.subsidies):
        raise RuntimeError("The decisions were not all stored.")
    clear_decisions()


def clear_decisions() -> None:
    with connection.cursor() as cursor:
        table = Decision._meta.db_table
        sqlite = connection.vendor == "sqlite"
        cursor.execute(f"DELETE FROM {table}" if sqlite else f"TRUNCATE {table} CASCADE")


def alone(
    fill: Callable[[], None], work: Callable[[], float], postgres: str
) -> tuple[float, float]:
    """The median of three runs in a new process, and the most memory that they held."""
    with scratch_site(postgres) as site:
        with fresh_process(site) as process:
            process.submit(fill).result()
        times, peak = watched(site, work, work, work)
        return median(times), peak


def _label(size: tuple[int, int]) -> str:
    return f"{size[0]:,} × {size[1]:,}"
