import time
from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation import engine
from allocation.engine.scoring import millionths
from allocation.models import Decision, Run, Season
from allocation.models.decision import ENTRY_FIELDS
from allocation.models.seat_ledger import ledger_of, score_millionths
from allocation.models.stored_rules import rules_to_json
from allocation.results.inputs import (
    Details,
    Snapshot,
    digest,
    engine_refusals,
    entry_values,
    snapshot,
)
from allocation.results.policies import require_unlocked
from allocation.results.wording import failure_of
from members import bulk
from members.jobs.queue import enqueue
from members.jobs.running import committing, fail, report
from members.models import Job, Subject, Verb
from members.refusal import Refusal
from members.roles import Actor, actor_name, require
from members.trail import Change, difference, exclusive, record

COLUMNS = (
    *("run", *Details._fields, *ENTRY_FIELDS),
    *("outcome", "reason", "position", "rank", "subsidy_number"),
    *("years_waited", "counted_children", "age", "w1", "w2", "w3"),
    *("w4_millionths", "w5_millionths", "score_millionths"),
)


def solve(inputs: engine.Inputs) -> engine.Result:
    """Run the engine with this site's solver. It stores nothing."""
    with engine_refusals():
        return engine.allocate(
            inputs, solver=settings.SOLVER, time_limit=settings.SOLVER_TIME_LIMIT
        )


def start_run(*, season: Season, actor: Actor, after_job: int | None = None) -> Job:
    """Ask the worker for a draft run.

    `after_job` is the id of the newest job when the page was drawn (0 for none). With it, a second
    press finds the first one's job even when that has already finished.
    """
    require(actor, "allocation.run_season")
    with exclusive():
        require_unlocked(season)
        jobs = Job.objects.filter(kind="allocate", key=str(season.pk))
        if after_job is not None and (started := jobs.filter(pk__gt=after_job).first()):
            return started
        return enqueue("allocate", key=str(season.pk), actor=actor, arguments={"season": season.pk})


def make_run(*, season: Season, actor: Actor, job: Job | None = None) -> Run:
    """Freeze the inputs, solve, check and store: a draft, or a failed run with no decisions."""
    require(actor, "allocation.run_season")
    season.refresh_from_db()
    require_unlocked(season)
    started_at, started = timezone.now(), time.perf_counter()
    report(job, 5, _("Reading the requests"))
    frozen = snapshot(season)
    report(job, 30, _("Solving and checking"))
    result = solve(frozen.inputs)
    report(job, 70, _("Storing the decisions"))
    run = _run_of(frozen, result)
    run.season, run.started_by, run.started_at = season, actor_name(actor), started_at
    with committing(job) as outcome:
        require_unlocked(season)
        run.save()
        if run.sound:
            bulk.insert(Decision, COLUMNS, _decision_rows(run, frozen, result))
        elif job:
            fail(job, failure_of(run))
        run.seconds = time.perf_counter() - started
        run.save(update_fields=("seconds",))
        facts = {"inputs_digest": run.inputs_digest, "solver_status": run.solver_status}
        record(actor, run_change(run, Verb.CREATED if run.sound else Verb.FAILED, **facts))
        outcome["run"] = run.pk
    return run


def discard_run(*, run: Run, actor: Actor) -> None:
    """Set a draft aside. It stays on record with its decisions."""
    require(actor, "allocation.run_season")
    with exclusive():
        run.refresh_from_db()
        require_unlocked(run.season)
        if run.status != Run.Status.DRAFT:
            raise Refusal(_("Only a draft run can be discarded."))
        run.status = Run.Status.DISCARDED
        run.save(update_fields=("status",))
        record(actor, run_change(run, Verb.DISCARDED))


def run_change(run: Run, verb: str, **facts: object) -> Change:
    return Change(Subject.RUN, verb, str(run.pk), "", run.rules.year, difference({}, facts))


def _run_of(frozen: Snapshot, result: engine.Result) -> Run:
    rules, solver = frozen.inputs.rules, result.solver
    return Run(
        status=Run.Status.DRAFT if result.sound else Run.Status.FAILED,
        sound=result.sound,
        seconds=0,
        frozen_rules=rules_to_json(rules),
        frozen_pins=frozen.pins,
        frozen_ledger=[asdict(line) for line in ledger_of(result, rules, frozen.names)],
        category_ids=frozen.category_ids,
        inputs_digest=digest(frozen.inputs),
        solver=solver.name,
        solver_version=solver.version,
        solver_status=solver.status,
        solver_seconds=solver.seconds,
        objective=solver.objective,
        variables=solver.variables,
        constraints=solver.constraints,
        checks=[asdict(check) for check in result.checks],
    )


def _decision_rows(run: Run, frozen: Snapshot, result: engine.Result) -> Iterator[list[Any]]:
    rules = frozen.inputs.rules
    window, sent = rules.closes - rules.opens, COLUMNS.index("submitted_at")
    for position, verdict in enumerate(result.verdicts, 1):
        entry, score = verdict.entry, verdict.score
        row = [run.pk, *frozen.details[entry.member_number], *entry_values(entry)]
        row[sent] = datetime.fromtimestamp(entry.submitted_at, UTC)
        row += verdict.outcome, verdict.reason or "", position, verdict.rank, verdict.subsidy_number
        if score:
            row += score.years_waited, score.counted_children, score.age
            row += score.w1, score.w2, score.w3
            row += (
                millionths(score.capped_age, rules.age_cap),
                millionths(score.seconds_early, window),
            )
            row.append(score_millionths(verdict, rules))
        else:
            row += [None] * (len(COLUMNS) - len(row))
        yield row
