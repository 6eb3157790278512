"""What a member or a clerk reads must be true of the case in front of them."""

from datetime import time
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.contrib.auth.hashers import make_password

from allocation.actions.offers import accept_award, follow_up_offers
from allocation.actions.stays.attendance import excuse_absence, note_attendance
from allocation.actions.stays.guides import describe
from allocation.mail.sending import send_pending
from members.actions.access import issue_codes, redeem_code
from members.models import Member
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.pages import part, text

LETTER = "/me/2021/letter/"


@pytest.fixture
def offer(db):
    """A stay from 3 July, offered to a member who has an e-mail address."""
    clock.set_to(2021, 6, 5)
    season = make.season(offer_days=5)
    weeks = inventory.residence(season, [1], price=900)
    inventory.guests(season, [weeks], email="guest@example.org", language="en")
    award = make.published(season, "resort").awards.get()
    send_pending()
    return award


@pytest.fixture
def stay(offer):
    accept_award(award=offer, actor=None)
    return offer


def all_they_read(award, visit, mailoutbox):
    """Their page, their letter, their latest mail and their own data."""
    send_pending()
    client = visit(make.account(award.member))
    with ZipFile(BytesIO(client.get("/me/account/data/").getvalue())) as archive:
        data = archive.read("my-data.json").decode()
    pages = [text(client.get(address)) for address in ("/me/2021/", LETTER)]
    return [each.lower() for each in (*pages, mailoutbox[-1].body, data)]


def test_a_lapse_is_not_called_giving_up(offer, visit, mailoutbox):
    for day in (5, 10, 12):
        clock.set_to(2021, 6, day, 12)
        follow_up_offers()
        send_pending()
    for words in all_they_read(offer, visit, mailoutbox):
        assert "lapsed" in words
        assert "given up" not in words and "gave up" not in words


def test_an_excused_absence_is_not_called_giving_up(stay, director, visit, mailoutbox):
    clock.set_to(2021, 7, 5)
    note_attendance(award=stay, came=False, actor=director)
    excuse_absence(award=stay, reason="In hospital", actor=director)
    for words in all_they_read(stay, visit, mailoutbox):
        assert "excused" in words
        assert "given up" not in words and "gave up" not in words


def use_a_printed_code(clerk):
    (code,) = issue_codes(members=list(Member.objects.all()), actor=clerk)
    user = redeem_code(code=code, password_hash=make_password(make.PASSWORD))[1]
    send_pending()
    return user


def test_a_first_code_raises_no_alarm_but_a_second_does(stay, clerk, visit, mailoutbox):
    user = use_a_printed_code(clerk)
    assert "your account was opened" in mailoutbox[-1].body
    assert "password" not in mailoutbox[-1].body + mailoutbox[-1].subject
    assert part(visit(user).get("/me/2021/"), "reset") is None
    user = use_a_printed_code(clerk)
    assert "your password was set" in mailoutbox[-1].body
    assert "your password was set" in part(visit(user).get("/me/2021/"), "reset")


def test_a_letter_has_the_corrected_name(stay, clerk, visit):
    member = make.edit(stay.member, name="Amina Alaoui")
    own = visit(make.account(member)).get(LETTER)
    printed = visit(clerk).get(f"/admin/allocation/decision/letter/2021/{member.pk}/")
    for letter in (text(own), text(printed)):
        assert "Amina Alaoui" in letter and "Member Member C1-001" not in letter


def test_an_offer_says_how_to_accept_and_a_voucher_how_to_arrive(offer, clerk, visit):
    details = {"phone": "+212528841234", "arrive_from": time(14), "leave_by": time(11, 30)}
    describe(centre=offer.week.residence.centre, details=details, actor=clerk)
    printed = f"/admin/allocation/decision/letter/2021/{offer.member_id}/"
    letter = visit(clerk).get(printed)
    assert "http://testserver/me/2021/" in part(letter, "how-to-accept")
    assert "take this letter to its office" in part(letter, "how-to-accept")
    accept_award(award=offer, actor=clerk)
    voucher = visit(clerk).get(printed)
    assert part(voucher, "how-to-accept") is None
    assert "Arrival from 14:00 Departure by 11:30" in part(voucher, "centre")
    assert "528841234" in part(voucher, "centre").replace(" ", "")


@pytest.mark.parametrize(
    ("nights", "named"),
    [
        ("first=2021-07-06&last=2021-07-20", True),
        ("first=2021-07-10&last=2021-07-20", False),
        ("first=2021-07-03&last=2021-07-04", False),
    ],
)
def test_a_closures_preview_names_the_families_who_are_there(stay, clerk, visit, nights, named):
    clock.set_to(2021, 7, 5)
    centre = stay.week.residence.centre_id
    preview = visit(clerk).get(f"/admin/allocation/residence/2021/centre/{centre}/close/?{nights}")
    assert ("C1-001" in (part(preview, "there") or "")) == named
