"""The work list's lines about results that are still to be made or published."""

from collections.abc import Iterator

from allocation.models import Phase, Season
from allocation.pages.staff.steps import result_step
from allocation.pages.staff.work.matter import Matter
from allocation.results.calendar import finality
from members.base.roles import Actor, may


def runs_and_drafts(season: Season, actor: Actor) -> Iterator[Matter]:
    """Each line is that of the step behind the main button, so the two cannot disagree."""
    due = [s for s in season.services() if season.phase(s) in (Phase.CLOSED, Phase.ALLOCATED)]
    if not due or not may(actor, "allocation.run_season") or finality(season):
        return
    listed = []
    for service in due:
        step, draft = result_step(season, service, actor), season.current_run(service)
        # One obstacle, such as the draw, may stand before both services.
        if not step.line or step.line in listed or step.seen_by(actor).for_another:
            continue
        listed.append(line := step.line)
        since = draft.started_at if draft else season.closes
        yield Matter(line.label, line.url, season.year, line.count, since, line.cause, step.part)
