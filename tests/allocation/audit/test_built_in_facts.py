"""A built-in fact is known to the verifier, the workbook and the wording, and displaces no other.

A fact that is added to `BUILT_IN` joins these tests by itself.
"""

from datetime import date, timedelta

import pytest
from django.utils import translation

from allocation.actions.runs import make_run
from allocation.audit.bundle import data_files, fingerprint_of
from allocation.audit.workbook import write_workbook
from allocation.engine.criteria import BUILT_IN, CHOICE, NUMBER, YES_NO, Fact
from allocation.models import Run
from allocation.results.inputs import frozen_inputs
from allocation.wording.explanation import explain
from allocation.wording.rule_sentences import Words, rule_lines
from members.actions.own_facts import save_fact
from members.base.refusal import Refusal
from members.models import OwnFact
from tests import factories as make
from tests.allocation.audit.libreoffice import needs_libreoffice, recalculated
from tests.allocation.audit.proof import faults_of
from tests.allocation.criteria.made import own_fact, season_by_income

pytestmark = pytest.mark.django_db


def term_using(fact):
    term = {"name": f"Uses {fact.code}"}
    if fact.kind == YES_NO:
        return term | {"fixed": 7, "when": {"fact": fact.code, "is": True}}
    if fact.kind == CHOICE:
        choice = "C1" if fact.code == "category" else fact.values[0]
        return term | {"fact": fact.code, "table": {choice: 5}, "otherwise": 1}
    return term | {"fact": fact.code, "each": 3}


def published_with_every_fact():
    """Its two members differ in every built-in fact, so no constant can pass for one."""
    terms = [term_using(fact) for fact in BUILT_IN.values()]
    season = make.season(shares={"C1": 50, "C2": 50}, criteria={"levels": [terms]})
    senior = make.member("M1", "C1", marital_status="married", children=3)
    make.benefit(senior, 2014)
    make.benefit(senior, 2017)
    make.request(season, senior)
    dates = {"birth_date": date(1990, 11, 2), "employment_date": date(2019, 2, 1)}
    junior = make.member("M2", "C2", **dates)
    make.request(season, junior, submitted_at=season.opens + timedelta(days=9))
    run = make.published(season)
    entries = frozen_inputs(run).entries
    for fact in run.rules.criteria.facts:
        first, second = fact.read_all(entries, run.rules)
        assert first != second, f"Give these two members different values for {fact.code}."
    return run


def workbook_of(run, path):
    with path.open("wb") as file:
        write_workbook(run, file)
    return path


def add_built_in_fact(monkeypatch, code):
    """As a later release would, in facts.py alone. The fact is the month of birth."""

    def months(entries, rules):
        return [entry.birth_date.month for entry in entries]

    monkeypatch.setitem(BUILT_IN, code, Fact(code, NUMBER, "Month", reader=months, own=False))


def explanations(run):
    return [explain(entry, run.rules) for entry in frozen_inputs(run).entries]


@pytest.mark.slow
@needs_libreoffice
def test_the_workbook_works_out_every_built_in_fact_as_the_run_did(tmp_path):
    workbook_of(published_with_every_fact(), tmp_path / "run.xlsx")
    summary, scores = recalculated(tmp_path, "run.xlsx")["run.xlsx"]
    differences = [row[-3] for row in scores.iter_rows(min_row=2, max_row=3, values_only=True)]
    assert (summary["B2"].value, differences) == (0, [0, 0])


def test_every_built_in_fact_goes_through_the_verifier_the_workbook_and_the_wording(tmp_path):
    run = published_with_every_fact()
    assert faults_of(run) == []
    workbook_of(run, tmp_path / "run.xlsx")  # It raises KeyError for a fact that has no column.
    in_english = explanations(run)[0].parts
    for language in ("fr", "ar"):
        with translation.override(language):
            senior, junior = (each.parts for each in explanations(run))
            names = [Words().fact(fact) for fact in BUILT_IN.values()]
        for at, fact in enumerate(BUILT_IN.values()):
            assert names[at] != fact.name, f"{fact.code} has no name in {language}."
            assert senior[at].rule != in_english[at].rule, f"{fact.code} has an English sentence."
            assert senior[at].fact != junior[at].fact, f"{fact.code} reads the same for both."


def test_a_fact_that_only_the_engine_knows_fails_in_the_verifier_and_the_workbook(
    monkeypatch, tmp_path
):
    add_built_in_fact(monkeypatch, "birth_month")
    run = published_with_every_fact()
    with pytest.raises(KeyError, match="birth_month"):
        faults_of(run)
    with pytest.raises(KeyError, match="birth_month"):
        workbook_of(run, tmp_path / "run.xlsx")


def test_a_published_run_is_unchanged_when_a_built_in_fact_takes_the_code_of_its_own(monkeypatch):
    season, _members = season_by_income(4000, 6000, 9500)
    run = make.published(season)
    before = explanations(run), rule_lines(run.rules.criteria)

    add_built_in_fact(monkeypatch, "income")
    run = Run.objects.get(pk=run.pk)
    assert fingerprint_of(data_files(run)) == run.fingerprint
    assert (explanations(run), rule_lines(run.rules.criteria)) == before
    assert faults_of(run) == []


def test_the_register_keeps_its_fact_when_a_built_in_one_takes_the_code(monkeypatch):
    season, _members = season_by_income(4000, 6000, 9500)
    before = data_files(make_run(season=season, service="subsidy", actor=None))

    add_built_in_fact(monkeypatch, "income")
    assert data_files(make_run(season=season, service="subsidy", actor=None)) == before
    fact = OwnFact.objects.get(code="income")
    fact.name = "Net income"
    save_fact(fact=fact, actor=None)
    assert OwnFact.objects.get(code="income").name == "Net income"
    with pytest.raises(Refusal, match="is a built-in fact"):
        own_fact("earliness", name="Punctuality")
