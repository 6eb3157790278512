from datetime import timedelta

from django.utils import timezone

from allocation.actions.register.forgetting import set_retention
from members.models import Member
from tests import clock
from tests import factories as make


def names():
    return set(Member.objects.values_list("name", flat=True))


def test_the_command_erases_only_those_past_the_period_and_a_dry_run_nobody(db):
    for number in ("GONE", "RECENT", "HERE"):
        make.member(number)
    make.edit("GONE", active=False)
    set_retention(years=2, actor=None)
    clock.move_to(timezone.now() + timedelta(days=2 * 366))
    make.edit("RECENT", active=False)
    assert make.command("erase_former_members", "--dry-run") == ("GONE\n", "To be erased: 1.\n")
    assert "Member GONE" in names()
    assert make.command("erase_former_members") == ("GONE\n", "Erased: 1.\n")
    assert "Member GONE" not in names()
    assert {"Member RECENT", "Member HERE"} <= names()
    assert make.command("erase_former_members") == ("", "Erased: 0.\n")
