"""What one person may not do alone."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.utils import timezone

from allocation.actions.awards import give_up_award
from allocation.actions.pins import add_pin
from allocation.actions.publishing import approve_run, publish_run
from allocation.actions.requests import exclude_request
from allocation.actions.runs import make_run
from allocation.actions.seasons import lift_approval, save_season
from allocation.mail.sending import send_pending
from allocation.results.inputs import shares_of
from members.actions.access import issue_codes, redeem_code
from members.actions.register import save_record
from members.base.refusal import Refusal
from members.models import Benefit, Member
from tests import factories as make
from tests.pages import form_of, part, text


def change(season, actor, **settings):
    season.refresh_from_db()
    for name, value in settings.items():
        setattr(season, name, value)
    save_season(season=season, shares=shares_of(season), actor=actor)


@pytest.fixture
def approved(season):
    change(season, None, needs_approval=True)
    run = make_run(season=season, actor=None)
    approve_run(run=run, actor=make.staff("director", "second"))
    return run


def test_any_change_voids_an_approval(season, approved, director):
    change(season, director, amount=30_000)
    with pytest.raises(Refusal, match="other than the one who publishes"):
        publish_run(run=approved, actor=director)


def test_it_takes_two_to_lift_the_need_for_approval(season, approved, director):
    with pytest.raises(Refusal, match="takes two directors"):
        change(season, director, needs_approval=False)
    assert not lift_approval(season=season, actor=director)
    with pytest.raises(Refusal, match="Another director must agree"):
        lift_approval(season=season, actor=director)
    assert lift_approval(season=season, actor=User.objects.get(username="second"))


@pytest.fixture
def own(season, clerk, visit):
    """The clerk's own record, named by the administrator on the account's page."""
    client = visit(User.objects.create_superuser("admin"))
    address = f"/admin/auth/user/{clerk.pk}/"
    client.post(address, form_of(client.get(address)) | {"own_record": "C1-003"})
    return Member.objects.get(member_number="C1-003")


def test_staff_cannot_act_on_their_own_record(season, own, clerk):
    for act in (
        lambda: make.edit(own, actor=clerk, children=5),
        lambda: make.edit(own, actor=clerk, member_number="X"),
        lambda: save_record(item=Benefit(member=own, year=2010), actor=clerk),
        lambda: make.imported("benefits", "member_number,year\nC1-003,2010", actor=clerk),
        lambda: issue_codes(members=[own], actor=clerk),
        lambda: add_pin(season=season, member=own, reason="Me", actor=clerk),
        lambda: exclude_request(request=own.requests.get(), reason="Me", actor=clerk),
    ):
        with pytest.raises(Refusal, match="your own member record"):
            act()
    assert make.imported("members", make.exported("members"), actor=clerk).unchanged == 5
    give_up_award(award=make.published(season).awards.get(subsidy_number=1), actor=clerk)
    assert make.holders(season)[1] == "C1-003"  # the rules did that, not the clerk


def reset(member, clerk):
    (code,) = issue_codes(members=[member], actor=clerk)
    return redeem_code(code=code, password_hash=make_password("new"))[1]


@pytest.fixture
def holder(run, clerk):
    member = make.edit("C1-001", language="en")
    reset(member, clerk)  # their first access
    return Member.objects.get(pk=member.pk)


def test_a_reset_tells_the_member_at_the_address_that_staff_replaced_too(holder, clerk, mailoutbox):
    reset(make.edit(holder, actor=clerk, email="other@example.org"), clerk)
    send_pending()
    told = [mail.to for mail in mailoutbox if "your password was set" in mail.body]
    assert told == [["other@example.org"], ["member@example.org"]]


def test_after_a_reset_giving_up_waits_for_a_director(season, holder, clerk, director, visit):
    client, award = visit(reset(holder, clerk)), holder.awards.get()
    page = client.post("/me/2021/give-up/", follow=True)
    assert "A director will confirm" in part(page, "asked") and part(page, "reset")
    with pytest.raises(Refusal, match="a director must confirm"):
        give_up_award(award=award, actor=clerk)
    listed = visit(director).get("/admin/allocation/award/?season=2021&attention=yes")
    assert "Asked to give it up" in text(listed)
    assert make.holders(season)[1] == "C1-001"
    visit(director).post(f"/admin/allocation/award/{award.pk}/give-up/")
    assert make.holders(season)[1] == "C1-003"


def test_a_week_later_the_member_gives_up_alone(season, holder, clerk):
    user = reset(holder, clerk)
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=7)):
        give_up_award(award=holder.awards.get(), actor=user)
    assert make.holders(season)[1] == "C1-003"
