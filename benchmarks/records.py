"""`check_records` on a published season, beside that season's run."""

from collections.abc import Iterator
from statistics import median

from allocation.actions.breaches import check_records
from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Season
from benchmarks import runs, seasons
from benchmarks.scratch import fresh_process, scratch_site
from benchmarks.table import row, seconds, timed


def rows(postgres: str) -> Iterator[str]:
    with scratch_site(postgres) as site, fresh_process(site) as process:
        process.submit(seasons.fill, *runs.FOUNDATION).result()
        run, check = process.submit(_times).result()
    yield row(
        f"check_records, {runs.FOUNDATION[0]:,} members and requests, published",
        seconds(check),
        f"{seconds(run)}, a whole run",
        f"{check / run:.2f} times as long",
        "at most 3",
        check / run <= 3,
    )


def _times() -> tuple[float, float]:
    season = Season.objects.get()
    run = median(timed(lambda: make_run(season=season, actor=None)) for _ in range(3))
    publish_run(run=season.runs.latest("pk"), actor=None)
    return run, median(timed(_check) for _ in range(3))


def _check() -> None:
    if found := check_records(actor=None):
        raise RuntimeError(f"Honest records have a difference: {found[0]}")
