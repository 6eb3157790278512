"""The page from which the administrator sends one test message."""

import pytest
from django.contrib.auth.models import User

PAGE = "/admin/allocation/notice/test/"
ACCEPTED = "The provider accepted the message"


@pytest.fixture
def send(visit):
    client = visit(User.objects.create_superuser("admin"))
    return lambda address: client.post(PAGE, {"address": address}, follow=True).text


def test_a_mail_leaves_at_once(server, send):
    assert ACCEPTED in send("me@example.org")
    (mail,) = server.mail
    assert mail["To"] == "me@example.org"
    assert "Le site peut vous envoyer des e-mails." in mail.get_body("plain").get_content()


def test_a_text_is_in_arabic_and_french(gateway, send):
    assert ACCEPTED in send("06 61 23 45 67")
    ((number, words),) = gateway.texts
    assert number == "+212661234567"
    assert {"Message de test", "رسالة تجريبية"} <= set(words.splitlines())


def test_a_refusal_quotes_the_provider(server, send):
    server.refusals["me@example.org"] = "550 No such mailbox"
    told = send("me@example.org")
    assert "No such mailbox" in told
    assert ACCEPTED not in told


def test_a_site_that_sends_nothing_says_so(settings, send):
    settings.EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
    assert "No mail server is set" in send("me@example.org")
    assert "No gateway is set" in send("0661234567")


@pytest.mark.parametrize(
    ("address", "cause"),
    [("me@", "Enter a valid email address"), ("0537213737", "only to mobile numbers")],
)
def test_a_wrong_address_gets_nothing(gateway, send, address, cause):
    assert cause in send(address)
    assert gateway.texts == []
