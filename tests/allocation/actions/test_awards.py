from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from allocation.actions.awards import give_up_award, revoke_award
from allocation.actions.services import take_earned_place
from members.base.refusal import Refusal
from members.models import Benefit, Member
from tests import factories as make


@pytest.fixture
def run(db):
    season = make.season(subsidies=3, shares={"C1": 34, "C2": 33, "C3": 33})
    make.applicants(season, 4, "C1")
    make.applicants(season, 2, "C2")
    make.applicants(season, 2, "C3", marital_status="married")
    return make.published(season)


def holders(run):
    return dict(
        run.awards.filter(status="held").values_list("subsidy_number", "member__member_number")
    )


def line(run, category="C1"):
    return list(
        run.places.filter(category=category)
        .order_by("place")
        .values_list("place", "decision__member_number")
    )


def give_up(run, number):
    return give_up_award(award=run.awards.get(subsidy_number=number, status="held"), actor=None)


def test_the_number_passes_to_the_first_of_the_category(run):
    before = list(run.decisions.values())
    give_up(run, 1)
    assert holders(run) == {1: "C1-002", 2: "C2-001", 3: "C3-001"}
    assert set(Benefit.objects.values_list("member__member_number", flat=True)) == set(
        holders(run).values()
    )
    assert line(run) == [(1, "C1-003"), (2, "C1-004")]
    assert list(run.decisions.values()) == before


def test_members_no_longer_eligible_are_passed_over(run):
    Member.objects.filter(member_number="C1-002").update(active=False)
    Benefit.objects.create(
        member=Member.objects.get(member_number="C1-003"), year=2021, service="resort"
    )
    assert give_up(run, 1).member.member_number == "C1-004"


def test_with_none_left_it_goes_to_the_best_of_any_category(run):
    assert [give_up(run, 2).member.member_number for _ in range(3)] == [
        "C2-002",
        "C3-002",
        "C1-002",
    ]


def test_an_award_ends_once(run):
    award = run.awards.first()
    revoke_award(award=award, reason="Fraud", actor=None)
    with pytest.raises(Refusal, match="already ended"):
        give_up_award(award=award, actor=None)
    assert len(holders(run)) == 3


def test_only_the_holder_or_staff_may_give_it_up(run, clerk):
    award, other = run.awards.order_by("subsidy_number")[:2]
    with pytest.raises(PermissionDenied):
        give_up_award(award=award, actor=make.account(other.member))
    with pytest.raises(PermissionDenied):
        revoke_award(award=award, reason="x", actor=clerk)
    assert give_up_award(award=award, actor=make.account(award.member))


def test_corrected_facts_earn_a_place_and_take_no_award(run):
    decision = run.decisions.get(member_number="C1-004")
    take_earned_place(decision, replace(decision.entry, marital_status="married"))
    assert line(run) == [(1, "C1-004"), (2, "C1-002"), (3, "C1-003")]
    assert holders(run)[1] == "C1-001"
    take_earned_place(decision, replace(decision.entry, category="C3"))
    assert line(run) == [(1, "C1-002"), (2, "C1-003")]
    assert line(run, "C3") == [(1, "C3-002"), (2, "C1-004")]


def test_a_vacant_number_goes_out_once_someone_can_take_it(run):
    for place in run.places.all():
        make.edit(place.decision.member, active=False)
    assert give_up(run, 2) is None
    make.edit("C2-002", active=True)
    assert holders(run) == {1: "C1-001", 2: "C2-002", 3: "C3-001"}
