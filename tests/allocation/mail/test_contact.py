"""Members change their own e-mail and phone."""

import re

import pytest

from allocation.mail.sending import send_pending
from members.actions.access import redeem_code
from members.actions.notify import tell_of_bank_change
from members.actions.resets import recently_reset
from members.models import Member, TrailEntry
from tests import factories as make
from tests.pages import part, text

ACCOUNT, OLD, NEW = "/me/account/", "+212612345671", "+212612345672"
RIB = "007780000000000000000160"


@pytest.fixture
def own(visit):
    return visit(make.account(make.member("1", email="old@example.org", phone=OLD, language="en")))


def ask(client, field="email", value="new@example.org", password=make.PASSWORD):
    return client.post(f"{ACCOUNT}{field}/", {"value": value, "password": password}, follow=True)


def confirm(client, code):
    return text(client.post(f"{ACCOUNT}confirm/", {"code": code}, follow=True))


def code_in(*messages):
    return re.search(r"code is (\d{6})", "".join(messages))[1]


def stored(field="email"):
    return getattr(Member.objects.get(member_number="1"), field)


def test_a_new_address_needs_the_password_and_its_code_and_the_old_one_is_told(server, own):
    assert "not your current password" in text(ask(own, password="guess"))
    assert server.new_texts() == []
    assert "new@example.org" in part(ask(own), "sent-to")
    code = code_in(*server.new_texts())
    assert (server.recipients(), stored()) == (["n"], "old@example.org")
    assert "Saved" in confirm(own, code.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")))
    assert ["e-mail address in your record was changed" in t for t in server.new_texts()] == [True]
    assert (server.recipients(), stored()) == (["o"], "new@example.org")
    entry = TrailEntry.objects.first()
    assert (entry.actor, entry.changes["email"][1]) == ("member:1", "new@example.org")
    assert "used or expired" in confirm(own, code)


def test_a_new_phone_gets_its_code_by_text(server, gateway, own):
    ask(own, "phone", "06 12 34 56 72")
    send_pending()
    assert (gateway.texts[0][0], stored("phone")) == (NEW, OLD)
    confirm(own, code_in(gateway.texts[0][1]))
    send_pending()
    assert ([to for to, _text in gateway.texts], stored("phone")) == ([NEW, OLD], NEW)
    assert server.recipients() == ["o"]


def test_without_texts_the_password_changes_a_phone_and_mail_tells(server, own):
    assert "not a phone number" in text(ask(own, "phone", "0612"))
    assert "06 12 34 56 72" in part(ask(own, "phone", NEW), "phone")
    assert ["phone number in your record" in mail for mail in server.new_texts()] == [True]


def test_without_a_mail_server_the_page_says_whom_to_ask(own, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
    assert "Ask the foundation" in part(own.get(ACCOUNT), "email")
    assert "Ask the foundation" in text(ask(own))


def test_five_wrong_guesses_or_an_hour_end_a_code(server, own, later):
    ask(own)
    code = code_in(*server.new_texts())
    assert ["not the code" in confirm(own, "x") for _guess in range(5)] == [True] * 4 + [False]
    assert "expired" in confirm(own, code)
    ask(own)
    code = code_in(*server.new_texts())
    later(minutes=61)
    assert ("expired" in confirm(own, code), stored()) == (True, "old@example.org")


def test_a_code_serves_one_address_and_one_member(server, own, visit):
    other = visit(make.account(make.member("2")))
    ask(own)
    code = code_in(*server.new_texts())
    ask(other), ask(own, value="someone.else@example.org")
    assert ["not the code" in confirm(client, code) for client in (own, other)] == [True, True]


def test_five_codes_a_day(own):
    assert [ask(own).status_code for _time in range(6)] == [200] * 5 + [429]


def test_a_reset_at_an_address_that_the_member_chose_is_not_staffs(server, own, client, clerk):
    make.edit("1", actor=clerk, email="typo@example.org")
    ask(own)
    confirm(own, code_in(*server.new_texts()))
    client.post("/me/send-link/", {"member_number": "1"})
    link = re.search(r"#code=([\w-]+)", "".join(server.new_texts()))
    member, _user = redeem_code(code=link[1], password_hash="!")
    assert not recently_reset(Member.objects.get(pk=member.pk))


def test_a_warning_does_not_follow_a_number_to_someone_else(server, own):
    ask(own, "phone", NEW)
    make.edit("1", member_number="9")
    make.member("1", name="Newcomer", email="newcomer@example.org")
    assert ["Hello Member 1," in mail for mail in server.new_texts()] == [True]
    assert server.recipients() == ["o"]


def test_a_bank_change_is_told_masked_at_an_address_just_replaced_too(server, own, clerk):
    make.edit("1", actor=clerk, email="thief@example.org")
    Member.objects.update(rib=RIB)
    tell_of_bank_change(Member.objects.get())
    assert [("••••0160" in mail, RIB in mail) for mail in server.new_texts()] == [(True, False)] * 2
    assert server.recipients() == ["o", "t"]
