import re
from datetime import timedelta

from django.utils import timezone

from allocation.actions.awards import give_up_award
from allocation.actions.stays.booking import keep_waiting
from members.actions.bank import confirm_account
from members.base.rib import marked
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.pages import part


def test_a_waiting_member_sees_how_many_would_be_called_first(db, as_member):
    season = make.season()
    a, b, c = residence(season, [1, 1, 1])
    lists = [[a]], [[b]], [[a], [c]], [[a]], [[a]], [[a, b]]
    _first, second, mover, leaver, _waiting, last = guests(season, *lists)
    make.published(season, "resort")

    def counts():
        shown = part(as_member(last).get("/me/2021/"), "ahead") or ""
        return re.findall(r"to (?:\d+ July|July \d+) (\w+)", shown)

    assert counts() == ["2", "Nobody"]
    keep_waiting(award=mover.awards.get(), wanted=True, actor=None)
    assert counts() == ["3", "Nobody"]
    make.edit(leaver, active=False)
    assert counts() == ["2", "Nobody"]
    give_up_award(award=second.awards.get(), actor=None)
    assert (housed(season)[last.member_number], counts()) == (b, [])


def test_a_long_line_is_read_again_every_few_minutes(db, as_member, settings, monkeypatch):
    season = make.season()
    weeks = residence(season, [1])
    _holder, leaver, last = guests(season, [weeks], [weeks], [weeks])
    make.published(season, "resort")
    settings.INLINE_ROWS, now, client = 2, timezone.now(), as_member(last)
    monkeypatch.setattr(timezone, "now", lambda: now)
    assert part(client.get("/me/2021/"), "ahead").endswith(" 1")
    make.edit(leaver, active=False)
    assert part(client.get("/me/2021/"), "ahead").endswith(" 1")
    now += timedelta(minutes=5)
    assert part(client.get("/me/2021/"), "ahead").endswith("Nobody")


def test_after_a_change_of_account_payment_is_said_to_wait(db, as_member, director):
    season = make.season(amount=3000)
    (member,) = make.applicants(season, 1, rib="007780000000000000000160")
    make.published(season)
    client = as_member(member)
    assert "will be paid into" in part(client.get("/me/"), "money")
    new = {"rib": "230780000000000000000039", "password": make.PASSWORD}
    client.post("/me/bank-account/", new)
    assert part(client.get("/me/"), "money").startswith("Payment waits until staff have confirmed")
    confirm_account(member=member, seen=marked(new["rib"]), actor=director)
    assert "will be paid into" in part(client.get("/me/"), "money")
