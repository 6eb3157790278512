import re

import pytest
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django.db import transaction

from allocation.actions.merging import merge_members
from allocation.actions.money.batches import make_batch
from members.actions.access import issue_codes, redeem_code
from members.actions.bank import confirm_account, give_account
from members.actions.staff import save_staff
from members.base.refusal import Refusal
from members.base.rib import marked
from members.models import Member
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.audit.records.behind import named, sql

UNCONFIRMED = "C1-001: the bank account counts as confirmed"
DIRECTORS = "(SELECT id FROM auth_group WHERE name = 'director')"


@pytest.mark.parametrize(
    "forged",
    [
        "rib_changed_at = NULL",
        "rib_changed_at = '2001-01-01 00:00:00'",
        "rib_confirmed_at = '2099-01-01 00:00:00'",
    ],
)
def test_a_confirmation_that_nobody_gave_stops_the_batch(season, clerk, forged):
    make.published(season)
    make.edit("C1-001", actor=clerk, rib=rib(9))
    sql(f"UPDATE members_member SET {forged} WHERE id = <C1-001>")
    with pytest.raises(Refusal, match=UNCONFIRMED):
        make_batch(season=season, actor=None)


def test_a_waiting_account_is_followed_through_a_new_number_and_a_merge(season, clerk, director):
    make.edit("C1-001", actor=clerk, rib=rib(9))
    merge_members(keep=make.member("TWIN"), drop=make.edit("C1-001", member_number="X"), actor=None)
    assert named() == ""
    sql("UPDATE members_member SET rib_changed_at = NULL")
    assert "TWIN: the bank account counts as confirmed" in named()
    confirm_account(member=Member.objects.get(rib=rib(9)), seen=marked(rib(9)), actor=director)
    assert named() == ""


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        (
            f"UPDATE auth_user_groups SET group_id = {DIRECTORS}",
            "clerk: role is “Director”, but the trail gives “Clerk”",
        ),
        ("UPDATE auth_user SET is_superuser = true", "clerk: superuser status is “yes”"),
        ("UPDATE auth_user SET is_active = false", "clerk: active is “–”"),
        ("UPDATE auth_user SET username = 'other'", "other: the database has this record"),
        (
            "INSERT INTO auth_user_user_permissions (user_id, permission_id) SELECT u.id, p.id "
            "FROM auth_user u, auth_permission p WHERE p.codename = 'add_batch'",
            "role is “clerk, add_batch”",
        ),
    ],
)
def test_a_role_that_the_trail_does_not_give_is_named(clerk, statement, words):
    assert named() == ""
    sql(statement)
    assert words in named()


def test_only_a_first_role_can_come_from_outside_the_pages(clerk):
    call_command("createsuperuser", username="admin", email="", interactive=False, verbosity=0)
    admin = User.objects.get(username="admin")
    save_staff(user=User(username="new"), role="clerk", password=make.PASSWORD, actor=admin)
    save_staff(user=User.objects.get(username="new"), role="auditor", password="", actor=admin)
    assert named() == ""
    clerk.groups.add(Group.objects.get(name="director"))
    assert "role is “clerk, director”" in named()


def test_an_act_in_the_name_of_a_member_with_no_sign_in_is_named(season, clerk):
    online, on_paper = Member.objects.all()[:2]
    user = redeem_code(code=issue_codes(members=[online], actor=clerk)[0], password_hash="!")[1]
    give_account(member=Member.objects.get(user=user), rib=rib(8), actor=user)
    assert named() == ""
    with transaction.atomic():
        give_account(member=on_paper, rib=rib(9), actor=make.account(on_paper))
        on_paper.user.delete()
    words = r"Member · C1-002: trail entry \d+ is in the name of a member who had no sign-in."
    assert re.fullmatch(words, named())
