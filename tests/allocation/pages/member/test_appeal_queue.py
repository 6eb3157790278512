import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from allocation.actions.appeals import decline_appeal
from allocation.actions.pins import add_pin
from allocation.models import Appeal, Place
from members.models import TrailEntry
from tests import factories as make
from tests.allocation.actions.test_appeals import send
from tests.pages import part, text

pytestmark = pytest.mark.django_db

QUEUE = "/admin/allocation/appeal/"


@pytest.fixture
def season():
    return make.season(subsidies=1)


@pytest.fixture
def members(season):
    return make.applicants(season, 4, marital_status="married")


@pytest.fixture
def client(client, clerk):
    client.force_login(clerk)
    return client


def test_the_page_shows_what_the_correction_would_have_changed(client, season, members):
    run = make.published(season)
    appeal = send(season, members[3], "children", "2")
    entries = TrailEntry.objects.count()
    page = client.get(f"{QUEUE}{appeal.pk}/")
    score = run.decisions.get(member=members[3]).score
    assert part(page, "score") == f"Score {score} {score.replace('113.', '117.')}"
    assert (part(page, "rank"), part(page, "outcome")) == ("Rank 4 1", "Outcome Waiting Selected")
    assert "place in line, now 3, becomes 1. Nobody loses an award." in text(page)
    assert TrailEntry.objects.count() == entries
    client.post(f"{QUEUE}{appeal.pk}/", {"verdict": "uphold"})
    assert Place.objects.get(decision__member=members[3]).place == 1
    assert "Place before 3 Place after 1" in text(client.get(f"{QUEUE}{appeal.pk}/"))


def test_before_publication_it_uses_todays_requests_and_lists_records_to_go(
    client, season, members
):
    make.benefit(members[0], year=2021, service="resort")
    page = client.get(f"{QUEUE}{send(season, members[0], 'benefited_this_year', 'false').pk}/")
    assert re.fullmatch("Outcome Not eligible .* Selected", part(page, "outcome"))
    assert "“2021 Resort stay” is removed" in text(page)


def test_a_member_without_a_request(client):
    appeal = send(make.open_season(), make.member("1"), "marital_status", "married")
    assert part(client.get(f"{QUEUE}{appeal.pk}/"), "outcome") == "Outcome No request No request"


def test_a_correction_under_which_the_pins_would_not_fit_says_so(client, season, members):
    add_pin(season=season, member=members[3], reason="Board", actor=None)
    make.published(season)
    page = client.get(f"{QUEUE}{send(season, members[3], 'category', 'C2').pk}/")
    assert "more pins than seats" in part(page, "outcome")
    assert "keeps their award" in text(page)


def test_refusals_come_back_on_the_page(client, season, members):
    address = f"{QUEUE}{send(season, members[0], 'children', '2').pk}/"
    assert "reason is required" in text(client.post(address, {"verdict": "decline"}))
    assert "Nothing was changed" in text(client.post(address, {"verdict": "maybe"}))
    client.post(address, {"verdict": "decline", "answer": "No certificate"})
    assert "already been answered" in text(client.post(address, {"verdict": "uphold"}))
    assert Appeal.objects.get().status == "declined"
    assert client.get(f"{QUEUE}{10**30}/").status_code == 404


def test_an_auditor_reads_and_a_member_does_not(client, season, members, auditor):
    address = f"{QUEUE}{send(season, members[0], 'children', '2').pk}/"
    client.force_login(auditor)
    assert part(client.get(address), "uphold") is None
    assert client.post(address, {"verdict": "uphold"}).status_code == 403
    client.force_login(members[0].user)
    assert {client.get(page).status_code for page in (QUEUE, address)} <= {302, 403}


def test_the_queue_puts_the_oldest_open_first_in_constant_queries(client, season, members):
    def queue():
        with CaptureQueriesContext(connection) as queries:
            return re.findall(r"Member C1-00(\d)", text(client.get(QUEUE))), len(queries)

    first = send(season, members[0], "children", "2")
    queue()  # A process reads the foundation at its first page.
    few = queue()[1]
    for member in members[1:]:
        send(season, member, "category", "C2")
    decline_appeal(appeal=first, answer="No", actor=None)
    assert queue() == (["2", "3", "4", "1"], few)
    assert "C1-002" not in text(client.get(QUEUE, {"q": "c1-003"}))
