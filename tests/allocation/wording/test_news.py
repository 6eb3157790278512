"""A member's page and their notice give all the news that stands, not only the first piece."""

import pytest

from allocation.actions.money.payments import record_payment
from allocation.actions.publishing import retract_run
from allocation.mail.sending import send_pending
from tests import factories as make
from tests.allocation.actions.stays.inventory import close, guests, housed, residence
from tests.pages import form_of, part, text


@pytest.fixture
def replaced(db, mailoutbox):
    """A family paid for its first wish, lost it to a closure, and is offered its second."""
    season = make.season(offer_days=5)
    (first,) = residence(season, [1], price=900)
    (second,) = residence(season, [1], "Ifrane", "Chalet", price=700)
    (family,) = guests(season, [[first], [second]], email="m@example.org", language="en")
    make.published(season, "resort")
    record_payment(award=family.awards.get(), note="", actor=None)
    send_pending()
    mailoutbox.clear()
    close(season, first, "A flood")
    assert housed(season) == {"C1-001": second}
    return family


def test_a_replaced_stay_shows_the_closure_and_the_offer_and_can_be_accepted(replaced, visit):
    client = visit(make.account(replaced))
    page = client.get("/me/2021/")
    assert "moved up" not in text(page)
    assert "replaces the one that was cancelled. It is your wish number 2" in text(page)
    assert "Agadir" in part(page, "closure") and "A flood" in part(page, "closure")
    assert "I accept" in part(page, "offer")
    assert "You have already paid 900" in part(page, "money")
    client.post("/me/2021/accept/", form_of(page))
    assert replaced.awards.get(status="held").accepted_at
    assert "a refund of 200" in part(client.get("/me/2021/"), "money")


def test_its_notice_says_the_same(replaced, mailoutbox):
    send_pending()
    (mail,) = mailoutbox
    for words in ("Ifrane", "A flood", "already paid 900", "Please accept within 5 days"):
        assert words in mail.body
    assert "moved up" not in mail.body


def test_a_notice_gives_the_amount_and_says_that_a_result_was_replaced(db, mailoutbox):
    season = make.season(amount=3000)
    make.applicants(season, 1, email="m@example.org", language="en")
    retract_run(run=make.published(season), reason="Again", actor=None)
    make.published(season)
    send_pending()
    assert "Amount: 3" in mailoutbox[-1].body and "replaces an earlier one" in mailoutbox[-1].body
