"""`check_records` on a published season, beside a run of the same size."""

from collections.abc import Iterator
from functools import partial

from allocation.actions.breaches import check_records
from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Season
from benchmarks import runs, seasons
from benchmarks.table import row, seconds, timed


def rows(postgres: str) -> Iterator[str]:
    (run, _), (check, _) = runs.in_turns(
        postgres,
        runs.Trial(partial(seasons.fill, *runs.FOUNDATION), runs.whole_run, 2),
        runs.Trial(_published, partial(timed, _check), 1),
    )
    yield row(
        f"check_records, {runs.FOUNDATION[0]:,} members and requests, published",
        seconds(check),
        f"{seconds(run)}, a whole run",
        f"{check / run:.2f} times as long",
        "at most 3",
        check / run <= 3,
    )


def _published() -> None:
    seasons.fill(*runs.FOUNDATION)
    *_drafts, run = (make_run(season=Season.objects.get(), actor=None) for _ in range(3))
    publish_run(run=run, actor=None)


def _check() -> None:
    if found := check_records(actor=None):
        raise RuntimeError(f"Honest records have a difference: {found[0]}")
