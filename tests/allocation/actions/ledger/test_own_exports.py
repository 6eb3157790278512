import pytest

from allocation.actions.publishing import retract_run
from allocation.actions.runs import make_run
from members.actions.register import save_record
from members.base.refusal import Refusal
from members.models import Benefit, Member
from tests import factories as make

kinds = pytest.mark.parametrize("kind", ["members", "benefits"])


@kinds
def test_an_export_imported_after_a_retraction_changes_no_result(season, run, kind):
    file = make.exported(kind)
    retract_run(run=run, reason="Again", actor=None)
    plan = make.imported(kind, file)
    assert [note.row for note in plan.warnings if "has ended" in note.message] == [2, 3]
    make.published(season)
    assert make.holders(season) == {1: "C1-001", 2: "C1-002"}


@kinds
def test_an_export_imported_after_a_give_up_keeps_the_years_waited(season, run, kind):
    file = make.exported(kind)
    make.command("give_up", 2021, "C1-001")
    assert make.imported(kind, file).counts()["changed"] == 0
    make.request(later := make.season(2022), Member.objects.get(member_number="C1-001"))
    assert make_run(season=later, actor=None).decisions.get().years_waited == 12


@kinds
def test_repeating_an_award_that_is_held_needs_no_warning(run, kind):
    plan = make.imported(kind, make.exported(kind))
    assert (plan.created, plan.changed) == ([], [])
    assert not [note for note in plan.warnings if "has ended" in note.message]


def test_an_ended_award_cannot_be_typed_back_but_the_other_service_can(run):
    make.command("give_up", 2021, "C1-001")
    member = Member.objects.get(member_number="C1-001")
    with pytest.raises(Refusal, match="award of 2021 has ended"):
        save_record(item=Benefit(member=member, year=2021), actor=None)
    make.imported("benefits", "member_number,year,service\nC1-001,2021,resort")
    assert member.benefits.get().service == "resort"
