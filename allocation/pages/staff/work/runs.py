"""The work list's lines about results that are still to be made or published."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from allocation.actions.publishing import PERMISSION as PUBLISH
from allocation.models import Phase, Run, Season
from allocation.pages.staff.work.matter import Matter
from allocation.results.calendar import finality
from allocation.results.criteria.draws import draw_blockers
from allocation.results.policies import approval_blockers, publication_blockers
from allocation.wording.services import WORDING
from members.admin.pages import url
from members.base.roles import Actor, may


def runs_and_drafts(season: Season, actor: Actor) -> Iterator[Matter]:
    phases = {service: season.phase(service) for service in season.services()}
    if not {Phase.CLOSED, Phase.ALLOCATED} & set(phases.values()) or finality(season):
        return
    if draw_blockers(season):
        if may(actor, PUBLISH):
            overview = url("allocation_season_change", season.pk)
            yield Matter(_("Hold the draw"), overview, season.year, 1, season.closes)
        return
    for service, phase in phases.items():
        if phase == Phase.CLOSED and may(actor, "allocation.run_season"):
            runs = url("allocation_run_changelist", season=season.key)
            yield Matter(WORDING[service].allocate(season), runs, season.year, 1, season.closes)
        elif phase == Phase.ALLOCATED and (draft := season.current_run(service)):
            yield from _draft(draft, actor)


def _draft(run: Run, actor: Actor) -> Iterator[Matter]:
    """A draft that this director has approved waits for another."""
    if not may(actor, PUBLISH):
        return
    if not publication_blockers(run, actor):
        label = _("To publish: %(run)s")
    elif not (run.approved_by or approval_blockers(run)):
        label = _("To approve: %(run)s")
    else:
        return
    page = url("allocation_run_change", run.pk)
    yield Matter(label % {"run": run}, page, run.season.year, 1, run.started_at)
