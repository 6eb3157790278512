import time
from dataclasses import replace

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.actions.services import ACTIONS
from allocation.audit.records.outcomes import outcomes_digest
from allocation.models import Decision, Run, Season
from allocation.results.guards import run_obstacles
from allocation.results.policies import require_unlocked
from allocation.wording.run_report import failure_of
from members.base import bulk
from members.base.garbage_collection import gc_disabled
from members.base.refusal import Refusal, refuse_if
from members.base.roles import Actor, actor_name, require
from members.jobs.queue import enqueue
from members.jobs.running import committing, fail, report
from members.models import Job, Service, Subject
from members.trail.chain import exclusive, record
from members.trail.events import Change, EventType, stated
from members.trail.legacy import as_type
from members.trail.reader import last_number
from members.trail.types.seasons import RUN_CREATED, RUN_DISCARDED, RUN_FAILED


def start_run(
    *, season: Season, actor: Actor, after_job: int | None = None, service: str = Service.SUBSIDY
) -> Job:
    """Ask the worker for a draft run.

    `after_job` is the id of the newest job when the page was drawn (0 for none). With it, a second
    press finds the first one's job even when that has already finished.
    """
    require(actor, "allocation.run_season")
    with exclusive():
        _require_ready(season, service)
        key = job_key(season, service)
        jobs = Job.objects.filter(kind="allocate", key=key)
        if after_job is not None and (started := jobs.filter(pk__gt=after_job).first()):
            return started
        arguments = {"season": season.pk, "service": str(service)}
        return enqueue("allocate", key=key, actor=actor, arguments=arguments)


def _require_ready(season: Season, service: str) -> None:
    require_unlocked(season, service)
    refuse_if(obstacle.cause for obstacle in run_obstacles(season, service))


def job_key(season: Season, service: str) -> str:
    return ACTIONS[service].job_key(season)


@gc_disabled()
def make_run(
    *, season: Season, actor: Actor, job: Job | None = None, service: str = Service.SUBSIDY
) -> Run:
    """Freeze the inputs, solve, check and store: a draft, or a failed run with no decisions."""
    require(actor, "allocation.run_season")
    season.refresh_from_db()
    _require_ready(season, service)
    started_at, started = timezone.now(), time.perf_counter()
    report(job, 5, _("Reading the requests"))
    read_at = last_number()
    draft = ACTIONS[service].draft(season)
    report(job, 30, _("Solving and checking"))
    run = draft.solve()
    report(job, 70, _("Storing the decisions"))
    run.season, run.started_by, run.started_at = season, actor_name(actor), started_at
    with bulk.room_for_indexes(), committing(job) as outcome:
        require_unlocked(season, service)
        run.save()
        if run.sound:
            bulk.insert(Decision, draft.columns, draft.rows(run))
        elif job:
            fail(job, failure_of(run))
        run.seconds = time.perf_counter() - started
        run.save(update_fields=("seconds",))
        facts = {
            "inputs_digest": run.inputs_digest,
            "solver_status": run.solver_status,
            "read_at": read_at,
            "outcomes": outcomes_digest(run),
        }
        record(actor, run_change(run, RUN_CREATED if run.sound else RUN_FAILED, **facts))
        outcome["run"] = run.pk
    return run


def discard_run(*, run: Run, actor: Actor) -> None:
    """Set a draft aside. It stays on record with its decisions."""
    require(actor, "allocation.run_season")
    with exclusive():
        run.refresh_from_db()
        require_unlocked(run.season, run.service)
        if run.status != Run.Status.DRAFT:
            raise Refusal(_("Only a draft run can be discarded."))
        run.status = Run.Status.DISCARDED
        run.save(update_fields=("status",))
        record(actor, run_change(run, RUN_DISCARDED))


def run_change(run: Run, verb: EventType | str, **facts: object) -> Change:
    """An event about this run, under the year that it was made for. `verb` is the event's type."""
    event = as_type(verb, Subject.RUN, facts)(stated(**facts), season=run.season, run_id=run.pk)
    return replace(event, season_year=run.rules.year)
