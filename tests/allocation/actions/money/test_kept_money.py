"""A year whose money the member kept counts as a benefit, wherever benefits are counted."""

from datetime import timedelta

import pytest

from allocation.actions.awards import revoke_award
from allocation.actions.breaches import check_records
from allocation.actions.money.batches import make_batch
from allocation.actions.runs import make_run
from allocation.actions.seasons import set_criteria
from allocation.audit.run_findings import findings_of
from allocation.results.criteria.stored import checked_criteria
from allocation.results.criteria.trial import try_on
from members.models import Member
from tests import factories as make

FEWEST_FIRST = {"levels": [[{"name": "Fewest benefits", "fact": "times_benefited", "each": -1}]]}


@pytest.fixture
def later(season, run, time_machine):
    """One subsidy for two: C1-001, who kept a revoked award's money, and C1-005, who had none."""
    make_batch(season=season, actor=None)
    award = season.awards.get(member__member_number="C1-001")
    revoke_award(award=award, reason="False papers", settlement="owed", actor=None)
    later = make.open_season(subsidies=1)
    for member in Member.objects.filter(member_number__in=("C1-001", "C1-005")):
        make.request(later, member)
    time_machine.move_to(later.closes + timedelta(days=1))
    return later


def test_the_records_check_agrees_with_the_run(later):
    set_criteria(season=later, criteria=FEWEST_FIRST, actor=None)
    draft = make_run(season=later, actor=None)
    assert draft.decisions.get(member_number="C1-001").facts == {"times_benefited": 1}
    assert check_records(actor=None) == []


def test_what_if_selects_whom_the_run_would(later):
    _own, tried = try_on(later, None, "subsidy", checked_criteria(FEWEST_FIRST)).sides
    assert [chosen.member_number for chosen in tried.selection] == ["C1-005"]


def test_a_late_benefit_is_not_blamed_for_what_the_kept_money_decided(later):
    set_criteria(season=later, criteria=FEWEST_FIRST, actor=None)
    make.imported("benefits", "member_number,year,service\nC1-001,2015,resort")
    found = findings_of(make_run(season=later, actor=None))
    assert (found["moved"], found["first_effects"]) == (0, [(False, 0)])
