"""Approving and retracting a run, and what a director is told first."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.actions.publishing import PERMISSION, approve_run, retract_run
from allocation.models import Run
from allocation.results.merging import duplicates_in
from allocation.results.money.cost import affordable
from allocation.results.money.recoveries import debtors_in
from allocation.results.policies import changed_inputs
from allocation.tasks.season_changes import to_season
from allocation.tasks.trials import requests_of
from allocation.wording.budget import affordable_in_words
from members.jobs.progress import reached
from members.jobs.slow import Done, Kind, slow


def _requests(run: Run, **_more: object) -> Any:
    return requests_of(run.season)


def _to_season(run: Run, message: str) -> Done:
    return to_season(run.season, message % {"run": run})


@slow(Kind.PART, title=_("Checking the inputs of a run"), permission=PERMISSION, reads=_requests)
def last_look(*, run: Run) -> dict[str, Any]:
    if changes := changed_inputs(run):
        return {"blockers": changes}
    reached(50)
    return {"duplicates": len(duplicates_in(run)), "debtors": debtors_in(run)}


@slow(Kind.PART, title=_("Budget"), permission="allocation.view_run", reads=_requests)
def within_budget(*, run: Run) -> str:
    return affordable_in_words(affordable(run))


@slow(Kind.ACTION, title=_("Approve"), permission=PERMISSION, reads=_requests)
def approve(*, run: Run, actor: User) -> Done:
    approve_run(run=run, actor=actor)
    return _to_season(run, gettext("%(run)s is approved. Another director can now publish it."))


@slow(Kind.ACTION, title=_("Retract"), permission=PERMISSION, reads=_requests)
def retract(*, run: Run, reason: str, actor: User) -> Done:
    retract_run(run=run, reason=reason, actor=actor)
    return _to_season(run, gettext("%(run)s is retracted."))
