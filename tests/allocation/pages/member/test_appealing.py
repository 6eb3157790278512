"""A member's side of reports and appeals."""

import pytest

from allocation.actions.appeals import decline_appeal, uphold_appeal
from allocation.actions.publishing import retract_run
from allocation.models import Appeal, Run
from tests import factories as make
from tests.pages import heading, part, text

pytestmark = pytest.mark.django_db


@pytest.fixture
def client(as_member):
    """The third in line, of a published season."""
    season = make.season(subsidies=1)
    members = make.applicants(season, 4, marital_status="married")
    make.published(season)
    return as_member(members[-1])


def send(client, fact, year=2021, **data):
    return client.post(f"/me/{year}/appeal/{fact}/", data, follow=True)


def test_an_appeal_is_followed_to_its_answer_and_the_new_place(client):
    page = text(send(client, "children", value="٢", message="Twins <b>"))
    assert "Children Awaiting an answer" in page
    assert "Our records said 0 You said 2 Twins <b>" in page
    uphold_appeal(appeal=Appeal.objects.get(), answer="Certificates seen", actor=None)
    assert "It earned you place 1 in line. Certificates seen" in text(client.get("/me/appeals/"))
    status, why = client.get("/me/"), client.get("/me/2021/why/")
    assert heading(status) == "You are on the waiting list, in place 1"
    assert "2 children" in part(status, "parts")
    assert "No children" in part(why, "parts")
    assert "2 children" in part(why, "corrected")
    retract_run(run=Run.objects.get(), reason="A mistake", actor=None)
    assert "place 1" not in text(client.get("/me/appeals/"))


def test_a_declined_appeal_gives_its_reason_and_not_its_author(client, clerk):
    send(client, "other", message="Unfair")
    decline_appeal(appeal=Appeal.objects.get(), answer="The rules were followed", actor=clerk)
    page = text(client.get("/me/appeals/"))
    assert "Declined" in page
    assert "The rules were followed" in page
    assert "clerk" not in page


def test_a_double_tap_sends_one_appeal(client):
    for _tap in range(2):
        assert "It is sent" in text(send(client, "children", value="2"))
    assert "Please wait for the answer" in text(send(client, "children", value="3"))
    assert Appeal.objects.get().claimed_value == "2"


def test_a_fact_can_be_reported_before_applying(as_member):
    season, client = make.open_season(), as_member(make.member("1"))
    send(client, "category", season.year, value="C2")
    assert "Magistrates You said Foundation officials" in text(client.get("/me/appeals/"))
    assert Appeal.objects.get().run is None


def test_an_excluded_member_who_wins_an_appeal_joins_the_line(as_member):
    season = make.season(subsidies=1)
    make.applicants(season, 2)
    make.request(season, member := make.member("X"), exclusion_reason="Sent twice")
    make.published(season)
    send(client := as_member(member), "excluded", message="I sent it once")
    uphold_appeal(appeal=Appeal.objects.get(), actor=None)
    assert heading(client.get("/me/")) == "You are on the waiting list, in place 2"
    assert "Your appeal then earned it a place" in text(client.get("/me/2021/why/"))


@pytest.mark.parametrize(
    ("fact", "data", "error"),
    [
        ("children", {"value": "0"}, "already say"),
        ("children", {"value": "9" * 30}, "less than or equal to 40"),
        ("children", {"value": "2", "message": "a\0b"}, "Null characters"),
        ("children", {"value": "2", "message": "a" * 2001}, "at most 2000"),
        ("birth_date", {"value": "1970-02-30"}, "valid date"),
        ("birth_date", {"value": "0001-01-01"}, "between 1900 and today"),
        ("birth_date", {"value": "2015-01-01"}, "must be after the birth date"),
        ("employment_date", {"value": "9999-01-01"}, "between 1900 and today"),
        ("last_benefit_year", {"value": "2021"}, "before 2021"),
        ("last_benefit_year", {"value": ""}, "already say"),
        ("category", {"value": "C9\0"}, "valid choice"),
        ("submitted_at", {"value": "2021-04-01T10:00"}, "outside the request window"),
        ("submitted_at", {"value": "0001-01-01T00:00"}, "out of range"),
        ("other", {"message": " "}, "required"),
    ],
)
@pytest.mark.slow
def test_bad_input_names_its_cause_and_stores_nothing(client, fact, data, error):
    assert error in text(send(client, fact, **data))
    assert not Appeal.objects.exists()


def test_appeals_end_when_a_later_season_is_published(client):
    make.published(make.season(2022))
    assert "Appeals for this season have ended" in text(send(client, "children", value="2"))
    assert part(client.get("/me/2021/"), "appeal") is None
    assert not Appeal.objects.exists()
