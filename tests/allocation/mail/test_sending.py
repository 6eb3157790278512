"""Against a real SMTP server on loopback."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction
from django.utils import timezone

from allocation.actions.appeals import decline_appeal, send_appeal
from allocation.actions.awards import give_up_award
from allocation.actions.publishing import retract_run
from allocation.actions.requests import apply
from allocation.mail.sending import send_pending
from allocation.models import Award, Notice
from members.models import Member
from tests import factories as make
from tests.pages import part


def test_each_event_is_mailed(server, season):
    run = make.published(season)
    assert server.mail == []
    texts = server.new_texts()
    assert ("selected: subsidy number 1" in texts[0], "in place 3" in texts[3]) == (True, True)
    give_up_award(award=Award.objects.get(), actor=None)
    assert ["moved up" in text for text in server.new_texts()] == [False, True]
    last = Member.objects.last()
    own = {"member": last, "actor": make.account(last)}
    appeal = send_appeal(season=season, fact="other", value="", message="Why?", **own)
    decline_appeal(appeal=appeal, answer="The rules say so", actor=None)
    assert ["The rules say so" in text for text in server.new_texts()] == [True]
    retract_run(run=run, reason="A private matter", actor=None)
    texts = server.new_texts()
    # The retraction changes nothing for the member who gave up.
    assert ["being reviewed" in text for text in texts] == [True, True, True]
    assert "private" not in "".join(texts)
    apply(season=make.open_season(), service="resort", **own)
    assert ["Service: Resort stay" in text for text in server.new_texts()] == [True]


def test_mail_is_in_the_members_language_or_else_in_two(server, season):
    for number, language in (("C1-001", "ar"), ("C1-002", "fr"), ("C1-003", "")):
        Member.objects.filter(member_number=number).update(language=language)
    make.published(season)
    found = [("مرحب" in text, "Bonjour" in text) for text in server.new_texts()]
    assert found == [(True, False), (False, True), (True, True), (False, False)]
    assert 'dir="rtl"' in server.mail[0].get_body("html").get_content()


def test_a_change_that_is_rolled_back_or_retracted_mails_no_result(server, season):
    with transaction.atomic():
        make.published(season)
        transaction.set_rollback(True)
    assert server.new_texts() == []
    retract_run(run=make.published(season), reason="Wrong", actor=None)
    assert ["being reviewed" in text for text in server.new_texts()] == [True] * 4


def test_with_the_server_down_nothing_is_lost_and_nobody_gets_two(server, season, clerk, visit):
    server.stop()
    assert make.published(season).status == "published"
    send_pending()
    client = visit(clerk)
    assert "Nothing is lost" in part(client.get("/admin/allocation/notice/"), "outage")
    server.start()
    for server.room, sent in ((2, "bc"), (9, "abcd"), (9, "abcd")):
        client.post("/admin/allocation/notice/retry/")
        send_pending()
        assert server.recipients() == list(sent)
    assert not part(client.get("/admin/allocation/notice/"), "outage")


def test_one_bad_address_holds_up_nobody(server, season):
    server.refusals = {"a@example.org": "550 No such user", "b@example.org": "451 Later"}
    make.published(season)
    Member.objects.filter(email="c@example.org").update(email="c@example.org\nBcc: x@example.org")
    send_pending()
    states = Notice.objects.order_by("member").values_list("state", flat=True)
    assert list(states) == ["failed", "pending", "failed", "sent"]
    server.refusals = {}
    Notice.objects.update(not_before=timezone.now())
    send_pending()
    assert server.recipients() == ["b", "d"]


@pytest.mark.django_db(transaction=True)
def test_several_workers_send_each_mail_once(server, season):
    def work(_worker):
        send_pending()
        connection.close()

    make.published(season)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert server.recipients() == list("abcd")
