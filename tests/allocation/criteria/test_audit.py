"""What the check of the records and the auditors' findings make of a season's own criteria."""

import json

import pytest
from django.core.management import CommandError

from allocation.actions.runs import make_run
from allocation.actions.seasons import set_criteria
from allocation.audit.records.checking import examine
from allocation.audit.run_findings import findings_of
from allocation.models import Decision, Run, Season
from members.base.refusal import Refusal
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.allocation.criteria.made import (
    AMOUNT,
    BY_INCOME,
    INCOME,
    WAITED,
    draw,
    own_fact,
    season_by_income,
)

pytestmark = pytest.mark.django_db


def with_other_criteria(run):
    return run.frozen_rules | {"criteria": {"levels": [[WAITED]], "amount": AMOUNT}}


@pytest.mark.parametrize(
    ("alter", "named"),
    [
        (lambda run: Season.objects.update(criteria={"levels": [[WAITED]]}), "criteria"),
        (lambda run: Season.objects.update(budget=1), "budget"),
        (lambda run: Run.objects.update(frozen_rules=with_other_criteria(run)), "for criteria"),
        (lambda run: Decision.objects.update(amount="9000.01"), "digest of the outcomes"),
    ],
)
def test_the_check_names_what_was_altered_off_the_trail(alter, named):
    season, _members = season_by_income(1, 1, criteria=BY_INCOME | {"ties": "lot"}, budget=9000)
    draw(season)
    run = make_run(season=season, actor=None)
    make.command("check_records")
    alter(run)
    with pytest.raises(CommandError):
        make.command("check_records")
    assert any(named in each["texts"]["en"] for each in examine().found)


def test_the_findings_take_back_a_late_edit_of_an_own_fact_and_try_the_papers_schemes():
    season, members = season_by_income(5000, 9000, subsidies=1)
    make.edit(members[1], facts={"income": 100})
    found = findings_of(make_run(season=season, actor=None))
    assert (found["moved"], found["first_effects"]) == (2, [(True, 2)])
    schemes = [count for title, _label, count in found["alternatives"] if "scoring" in title]
    assert schemes == [2, 2]


def test_the_results_file_has_the_levels_and_each_amount():
    season, _members = season_by_income(100)
    make.published(season)
    (row,) = json.loads(make.exported("results", 2021, "json"))
    assert (row["levels"], float(row["amount"])) == ("160.000000", 2300)


def test_stays_follow_the_same_order_and_leave_the_amounts_free_to_change():
    own_fact()
    season = make.season(criteria={"levels": [[INCOME]], "amount": AMOUNT})
    weeks = inventory.residence(season, [1])
    for number, income in (("A", 9000), ("B", 100)):
        guest = make.member(number, facts={"income": income})
        make.request(season, guest, service="resort")
        inventory.wish(season, guest, weeks)
    run = make.published(season, "resort")
    assert list(run.awards.values_list("member__member_number", "amount")) == [("B", None)]
    set_criteria(season=season, criteria={"levels": [[INCOME]], "amount": AMOUNT[:1]}, actor=None)
    with pytest.raises(Refusal, match="stays are published"):
        set_criteria(season=season, criteria={"levels": [[WAITED]]}, actor=None)
    make.command("check_records")
