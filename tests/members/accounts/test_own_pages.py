"""Pieces of a page are kept between visits, but nothing of one visitor reaches another."""

import re

import pytest
from django.test import Client

from members.models import Member
from tests import factories as make
from tests.pages import form_of, heading, hidden, part, text

pytestmark = pytest.mark.django_db
FOUNDATION = "/admin/foundation/"


@pytest.fixture
def waiting():
    """Two members whose pages differ only in their own details."""
    season = make.season()
    people = make.applicants(season, 4)[2:]
    make.edit(people[0], name="Amina <b>Alaoui</b>")
    make.edit(people[1], name="Omar & fils")
    make.published(season)
    return [make.account(member) for member in Member.objects.filter(pk__in=[p.pk for p in people])]


def test_two_members_with_like_pages_each_read_only_their_own(waiting, visit):
    pages = {}
    for user in waiting:
        pages[user.member.member_number] = visit(user).get("/me/")
    amina, omar = pages["C1-003"], pages["C1-004"]
    assert heading(amina) == "You are on the waiting list, in place 1"
    assert heading(omar) == "You are on the waiting list, in place 2"
    assert text(amina).startswith("Amina <b>Alaoui</b> · C1-003")
    assert text(omar).startswith("Omar & fils · C1-004")
    assert b"Amina" not in omar.content
    assert b"C1-003" not in omar.content


def test_each_visitor_gets_a_token_that_works_for_them_alone():
    member = make.member("1")
    make.account(member)
    first, second = (Client(enforce_csrf_checks=True) for _visitor in range(2))
    tokens = [hidden(c.get("/me/sign-in/"), "csrfmiddlewaretoken") for c in (first, second)]
    typed = {"member_number": "1", "password": make.PASSWORD}
    for token, status in zip(tokens, (403, 302), strict=True):
        sent = second.post("/me/sign-in/", typed | {"csrfmiddlewaretoken": token})
        assert sent.status_code == status


def test_a_message_shows_once_and_to_nobody_else(waiting, visit):
    amina, omar = map(visit, waiting)
    told = "Requests for this season are not open."
    assert told in text(amina.get("/me/2021/apply/", follow=True))
    assert told not in text(omar.get("/me/2021/"))
    assert told not in text(amina.get("/me/2021/"))


def test_the_footer_follows_the_foundations_details(visit, director):
    visitor, staff = visit(None), visit(director)
    assert part(visitor.get("/me/sign-in/"), "foundation") is None
    staff.post(FOUNDATION, form_of(staff.get(FOUNDATION)) | {"name": "Made-up Foundation"})
    assert part(visitor.get("/me/sign-in/"), "foundation") == "Made-up Foundation"


def test_staff_keep_their_own_menu(visit, director):
    visit(None).get("/me/sign-in/")
    menu = re.search(r"<nav.*</nav>", visit(director).get("/me/sign-in/").content.decode(), re.S)
    assert 'href="/audit/"' in menu[0]


def test_a_number_typed_at_sign_in_is_not_shown_to_the_next_visitor():
    refused = Client().post("/me/sign-in/", {"member_number": "X-4711", "password": "wrong"})
    assert b'value="X-4711"' in refused.content
    assert b"X-4711" not in Client().get("/me/sign-in/").content
