from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from allocation.actions.publishing import publish_run
from allocation.actions.runs import discard_run, make_run, start_run
from allocation.engine import program
from allocation.models import Run
from allocation.results.inputs import digest, frozen_inputs
from allocation.wording.explanation import explain
from allocation.wording.run_report import failure_of
from members.base.refusal import Refusal
from members.models import Job, Member, TrailEntry
from tests import factories as make


@pytest.fixture
def season(db):
    season = make.season()
    make.applicants(season, 4)
    return season


def test_a_run_records_who_and_how(season, clerk):
    run = Run.objects.get(pk=make_run(season=season, actor=clerk).pk)
    assert (run.status, run.started_by, run.solver, run.solver_status) == (
        "draft",
        "clerk",
        "CBC",
        "optimal",
    )
    assert run.solver_version[0].isdigit()
    assert run.seconds > 0
    assert (run.objective, run.filling_rate, run.ledger[0].assignment_rate) == (5, 100, 100)
    assert digest(frozen_inputs(run)) == run.inputs_digest


def test_later_edits_change_no_decision_or_explanation(season):
    run = make_run(season=season, actor=None)

    def stored():
        again = Run.objects.get(pk=run.pk)
        return list(again.decisions.values()), [
            explain(d.entry, again.rules) for d in again.decisions.all()
        ]

    before = stored()
    Member.objects.update(
        name="Other", children=5, marital_status="married", birth_date=date(1950, 1, 1)
    )
    season.points_per_year = 1
    season.save()
    assert stored() == before


def test_history_is_read_up_to_the_seasons_year(season):
    first, second = Member.objects.all()[:2]
    for member, year in ((first, 2012), (first, 2018), (first, 2022), (second, 2021)):
        make.benefit(member, year=year, service="resort")
    decisions = make_run(season=season, actor=None).decisions
    assert decisions.get(member=first).years_waited == 3
    assert decisions.get(member=second).reason == "already_benefited"


def test_a_category_without_a_share_competes_for_the_surplus(db):
    season = make.season()
    make.applicants(season, 3, "C3")
    ledger = make_run(season=season, actor=None).ledger
    assert [(line.code, line.selected, line.assignment_rate) for line in ledger] == [
        ("C1", 0, None),
        ("C3", 2, None),
    ]


def assert_failed_for_good(run, cause):
    assert (run.status, run.decisions.count()) == ("failed", 0)
    assert cause in failure_of(run)
    with pytest.raises(Refusal, match="not a checked draft"):
        publish_run(run=run, actor=None)


def test_a_wrong_answer_from_the_solver_is_stored_as_failed(season, monkeypatch):
    honest = program.solve
    monkeypatch.setattr(program, "solve", lambda *given: ({0, 2}, honest(*given)[1]))
    assert_failed_for_good(make_run(season=season, actor=None), "Consecutiveness")


def test_a_right_answer_that_is_not_proved_is_stored_as_failed(season, settings, tmp_path):
    script = tmp_path / "cbc"
    script.write_text(
        f'#!/bin/sh\n"{program.backend("cbc", 1, "").path}" "$@"\nfor last; do :; done\n'
        '[ -f "$last" ] && sed -i.old "1s/Optimal/Stopped on time/" "$last"\nexit 0\n'
    )
    script.chmod(0o755)
    settings.SOLVER = str(script)
    assert_failed_for_good(make_run(season=season, actor=None), "ran out of time")


def test_a_missing_solver_fails_the_run_and_its_job(season, settings, clerk):
    settings.SOLVER = "/nowhere/cbc"
    job = start_run(season=season, actor=clerk)
    make.work()
    job.refresh_from_db()
    assert (job.state, job.error) == ("failed", failure_of(Run.objects.get()))
    assert_failed_for_good(Run.objects.get(), "could not start")


def test_pressing_run_twice_starts_one_run_and_none_in_the_request(season, clerk):
    job = start_run(season=season, actor=clerk, after_job=0)
    assert start_run(season=season, actor=clerk) == job
    assert not Run.objects.exists()
    make.work()
    assert start_run(season=season, actor=clerk, after_job=0) == job
    assert Job.objects.get().result == {"run": Run.objects.get().pk}
    assert start_run(season=season, actor=clerk, after_job=job.pk) != job


def test_an_auditor_cannot_run(season, auditor):
    with pytest.raises(PermissionDenied):
        start_run(season=season, actor=auditor)


def test_a_discarded_run_stays_on_record(season, clerk):
    run = make_run(season=season, actor=clerk)
    discard_run(run=run, actor=clerk)
    assert (run.status, run.decisions.count()) == ("discarded", 4)
    assert list(TrailEntry.objects.filter(subject="run").values_list("verb", flat=True)) == [
        "discarded",
        "created",
    ]
