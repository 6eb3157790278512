import logging
from io import StringIO

import pytest

from allocation.actions.awards import give_up_award
from allocation.mail.sending import send_pending
from allocation.models import Award, Notice
from members.models import Member
from tests import factories as make
from tests.pages import part

pytestmark = pytest.mark.slow
PHONES = [f"+21261234567{i}" for i in range(1, 5)]


@pytest.fixture
def offline(season):
    """The same four members, with a phone and no e-mail."""
    members = zip(Member.objects.all(), PHONES, strict=True)
    return [make.edit(member, email="", phone=phone) for member, phone in members]


def test_a_text_is_for_a_mobile_with_no_email_and_hides_the_outcome(
    server, gateway, season, offline
):
    make.edit(offline[2], email="c@example.org")
    make.edit(offline[3], phone="+212537213737")
    make.published(season)
    send_pending()
    same = "Summer Subsidies - 2021 - Your result\nhttp://127.0.0.1:8000/me/2021/"
    assert (gateway.texts, server.recipients()) == ([(PHONES[0], same), (PHONES[1], same)], ["c"])
    reached = Notice.objects.filter(state="sent").exclude(sent_at=None).order_by("member")
    assert [notice.channel for notice in reached] == ["text", "text", "mail"]
    give_up_award(award=Award.objects.get(), actor=None)
    send_pending()
    assert sorted(to for to, _text in gateway.texts[2:]) == PHONES[:2]


def test_without_a_gateway_nothing_is_owed(season, offline):
    make.published(season)
    assert not Notice.objects.exists()


@pytest.mark.parametrize(("status", "why"), [(401, "password"), (429, "limit"), (500, "through")])
def test_a_failing_gateway_pauses_texts_alone(
    server, gateway, season, offline, later, visit, clerk, status, why
):
    gateway.status = status
    make.edit(offline[3], email="d@example.org")
    make.published(season)
    send_pending()
    page = visit(clerk).get("/admin/allocation/notice/")
    assert (why in part(page, "text-outage"), part(page, "outage")) == (True, None)
    assert server.recipients() == ["d"]
    gateway.status = 200
    later(minutes=6)
    assert sorted(to for to, _text in gateway.texts) == PHONES[:3]


def test_no_number_reaches_the_log(gateway, season, offline, monkeypatch):
    log = StringIO()
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(log)])
    gateway.status = 500
    make.published(season)
    send_pending()
    assert log.getvalue() == "Sending by text is paused (SENDER)\n"


def test_a_refused_number_holds_up_nobody_and_fails_in_the_end(gateway, season, offline, later):
    gateway.refusals = {PHONES[0]: 400}
    make.published(season)
    send_pending()
    assert [to for to, _text in gateway.texts] == PHONES[1:]
    for _day in range(7):
        later(days=1)
    assert Notice.objects.get(state="failed", sent_at=None).member == offline[0]


def test_a_notice_follows_the_record_to_another_channel(server, gateway, season, offline):
    make.published(season)
    make.edit(offline[0], email="a@example.org")
    send_pending(), send_pending()
    assert (server.recipients(), [to for to, _text in gateway.texts]) == (["a"], PHONES[1:])
