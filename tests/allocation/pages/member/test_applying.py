from datetime import timedelta

import pytest
from django.utils import timezone

from allocation.models import Award, Notice, Request, Season
from allocation.wording.headlines import when
from members.models import TrailEntry
from tests import factories as make
from tests.pages import heading, hidden, text

pytestmark = pytest.mark.django_db


@pytest.fixture
def season():
    return make.open_season()


@pytest.fixture
def member():
    return make.member("1", marital_status="married", children=3, email="one@example.org")


@pytest.fixture
def client(as_member, member):
    return as_member(member)


def form_of(client, season):
    """Open the page now; the function returned sends its form later."""
    address = f"/me/{season.year}/apply/"
    replaces = hidden(client.get(address), "replaces")
    return lambda service: client.post(
        address, {"service": service, "replaces": replaces}, follow=True
    )


def close(season):
    Season.objects.update(closes=timezone.now() - timedelta(seconds=1))


def test_the_facts_and_their_points_come_before_the_request(client, season, member):
    make.benefit(member, year=season.year - 4)
    page = text(client.get(f"/me/{season.year}/apply/"))
    assert f"4 years: last benefit in {season.year - 4}" in page
    assert "since employment: 10. 40 " in page
    assert "children count. 6 " in page
    assert "new time" not in page


def test_the_receipt_carries_the_servers_time(client, season):
    before = timezone.now().replace(microsecond=0)
    receipt = form_of(client, season)("subsidy")
    request = Request.objects.get()
    assert before <= request.submitted_at <= timezone.now()
    assert heading(receipt) == "Your request was received"
    assert when(request.submitted_at) in text(receipt)


def test_a_double_tap_makes_one_request(client, season):
    send = form_of(client, season)
    assert {heading(send("subsidy")) for _tap in range(2)} == {"Your request was received"}
    assert Request.objects.count() == Notice.objects.count() == 1
    assert TrailEntry.objects.filter(subject="request").count() == 1


@pytest.mark.parametrize(
    ("withdrawn", "service", "warning"),
    [(False, "resort", "Changing the service gives"), (True, "subsidy", "Applying again gives")],
)
def test_a_new_time_is_taken_only_after_a_warning(
    client, season, member, withdrawn, service, warning
):
    stale_tab = form_of(client, season)
    first = make.request(season, member, withdrawn=withdrawn).submitted_at
    assert warning in text(stale_tab(service))
    assert Request.objects.get().submitted_at == first
    assert warning in text(client.get(f"/me/{season.year}/apply/"))
    form_of(client, season)(service)
    request = Request.objects.get()
    assert (request.service, request.withdrawn) == (service, False)
    assert request.submitted_at > first


def test_sending_the_same_service_keeps_the_time(client, season, member):
    first = make.request(season, member).submitted_at
    form_of(client, season)("subsidy")
    assert Request.objects.get().submitted_at == first


def test_withdrawing_asks_first(client, season, member):
    make.request(season, member)
    address = f"/me/{season.year}/withdraw/"
    assert "will take a new time" in text(client.get(address))
    assert not Request.objects.get().withdrawn
    assert heading(client.post(address, follow=True)) == "Your request was withdrawn"


def test_forms_left_open_past_the_deadline_are_refused_kindly(client, season, member):
    send = form_of(client, season)
    close(season)
    assert "We are sorry: requests for this season have closed" in text(send("subsidy"))
    assert not Request.objects.exists()
    make.request(season, member)
    assert "have closed" in text(send("resort"))
    assert "have closed" in text(client.post(f"/me/{season.year}/withdraw/", follow=True))
    assert Request.objects.values_list("service", "withdrawn").get() == ("subsidy", False)


@pytest.mark.parametrize("service", ["", "both", "subsidy\0"])
def test_one_service_must_be_chosen(client, season, service):
    assert "Choose one service." in text(form_of(client, season)(service))
    assert not Request.objects.exists()


def test_a_member_who_cannot_be_selected_hears_it_before_applying(as_member, season):
    client = as_member(make.member("2", active=False))
    assert "The membership is not active" in text(client.get(f"/me/{season.year}/apply/"))


def test_giving_up_asks_first_and_passes_the_subsidy_on_once(as_member):
    season = make.season(subsidies=1)
    first, second, _third = make.applicants(season, 3)
    make.published(season)
    client = as_member(first)
    assert "cannot be undone" in text(client.get("/me/2021/give-up/"))
    assert Award.objects.get().status == "held"
    for _tap in range(2):
        assert heading(client.post("/me/2021/give-up/", follow=True)) == "You gave up your subsidy"
    assert Award.objects.get(status="held").member == second


def test_only_a_holder_gives_up_and_not_once_a_later_season_is_published(as_member):
    season = make.season(subsidies=1)
    first, second = make.applicants(season, 2)
    make.published(season)
    assert "You hold no subsidy" in text(as_member(second).post("/me/2021/give-up/", follow=True))
    make.published(make.season(2022))
    assert "This season is over" in text(as_member(first).post("/me/2021/give-up/", follow=True))
    assert Award.objects.get().status == "held"
