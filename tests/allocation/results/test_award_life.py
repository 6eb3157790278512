import pytest
from django.core.exceptions import PermissionDenied

from allocation.actions.awards import ask_to_give_up, give_up_award, release_award, revoke_award
from allocation.actions.offers import accept_award
from allocation.results import award_life as life
from allocation.results.holds import hold_causes, on_hold
from allocation.results.standing import standings_of
from members.base.refusal import Refusal
from tests import factories as make


def first_award(season):
    return make.published(season).awards.get(subsidy_number=1)


def test_an_offer_is_accepted_and_then_given_up(season, clerk):
    award = first_award(make.edit_season(season, offer_days=5))
    assert life.state_of(award) == life.State.OFFERED
    accept_award(award=award, actor=clerk)
    assert life.state_of(award) == life.ACCEPT.target
    give_up_award(award=award, actor=clerk)
    assert life.state_of(award) == life.GIVE_UP.target
    with pytest.raises(Refusal, match="already ended"):
        accept_award(award=award, actor=clerk)


@pytest.mark.parametrize("action", [give_up_award, ask_to_give_up])
def test_in_a_final_season_only_staff_record_a_give_up(season, clerk, action):
    award = first_award(season)
    holder = make.account(award.member)
    later = make.season(2022)
    make.request(later, award.member)
    make.published(later)
    with pytest.raises(Refusal, match="This season is over"):
        action(award=award, actor=holder)
    action(award=award, actor=clerk)
    assert award.status == "given_up" or award.give_up_asked_at


def test_a_button_shows_to_exactly_those_whom_its_action_accepts(season, visit, clerk, director):
    award = first_award(season)
    make.edit(award.member, active=False)
    awards = "/admin/allocation/award/?season=2021"
    for action, link in ((release_award, "/release/"), (revoke_award, "/revoke/")):
        assert link not in visit(clerk).get(awards).content.decode()
        with pytest.raises(PermissionDenied):
            action(award=award, reason="Board", actor=clerk)
        assert link in visit(director).get(awards).content.decode()
    release_award(award=award, reason="Board", actor=director)
    assert "/release/" not in visit(director).get(awards).content.decode()
    with pytest.raises(Refusal, match="not on hold"):
        release_award(award=award, reason="Board", actor=director)


def test_every_reader_sees_the_same_holds(season):
    award = first_award(season)
    member = award.member

    def seen():
        listed = season.awards.filter(on_hold(), pk=award.pk).exists()
        return len(hold_causes(award)), listed, standings_of(member)[0].on_hold(member)

    assert seen() == (0, False, False)
    make.benefit(member, 2021, "resort")
    assert seen() == (1, True, True)
    release_award(award=award, reason="Board", actor=None)
    assert seen() == (0, False, False)
    make.edit(member, active=False)
    assert seen() == (1, True, True)
    assert hold_causes(award) == ["The membership is not active"]
