from datetime import timedelta

import pytest
from django.utils import timezone

from allocation.actions.awards import add_subsidies
from allocation.actions.publishing import retract_run
from allocation.actions.runs import make_run
from allocation.actions.seasons import cancel_season, reinstate_season
from allocation.models import Season
from allocation.results.calendar import current_season
from members.base.refusal import Refusal
from members.models import Member
from tests import factories as make
from tests.pages import form_of, heading, text

SEASONS = "/admin/allocation/season/"


@pytest.fixture
def later(season):
    later = make.season(2022)
    for member in Member.objects.all():
        make.request(later, member)
    return later


def test_a_season_cannot_be_published_after_a_later_one(season, later):
    make.published(later)
    with pytest.raises(Refusal, match="2022 is published, so 2021 no longer can be"):
        make.published(season)


def test_a_retracted_season_holds_up_later_ones_until_it_is_cancelled(season, run, later, visit):
    retract_run(run=run, reason="Again", actor=None)
    with pytest.raises(Refusal, match="2021 season stands retracted"):
        make.published(later)
    cancel_season(season=season, reason="No funds", actor=None)
    with pytest.raises(Refusal, match="2021 season is cancelled"):
        make_run(season=season, actor=None)
    make.published(later)
    page = visit(make.account(Member.objects.first())).get("/me/2021/")
    assert (heading(page), "No funds" in text(page)) == ("This season is cancelled", True)
    with pytest.raises(Refusal, match="is final"):
        reinstate_season(season=season, actor=None)


def test_a_final_season_keeps_still(season, run, later):
    second = make.published(later)
    with pytest.raises(Refusal, match="2021 season is final"):
        retract_run(run=run, reason="Again", actor=None)
    with pytest.raises(Refusal, match="2021 season is final"):
        add_subsidies(season=season, count=1, actor=None)
    assert "passes to nobody" in make.command("give_up", 2021, "C1-001")[0]
    retract_run(run=second, reason="Again", actor=None)
    assert make.holders(season) == {2: "C1-002"}


def test_a_mistyped_year_is_queried_and_can_be_corrected(season, visit, director):
    client, edit = visit(director), f"{SEASONS}{season.pk}/edit/"
    draft = make_run(season=season, actor=None)
    page = client.post(edit, form_of(client.get(edit)) | {"year": 2072})
    assert "The year is 2072, but requests close in 2021." in text(page)
    client.post(edit, form_of(page) | {"year_is_right": "on"})
    assert Season.objects.get().year == 2072
    assert client.post(edit, form_of(client.get(edit)) | {"year": 2021}).status_code == 302
    draft.refresh_from_db()
    assert (Season.objects.get().year, season.requests.count()) == (2021, 5)
    assert draft.status == "discarded"


def test_the_command_warns_of_a_mistyped_year(season):
    window = ("--opens", "2022-05-01 00:00:00", "--closes", "2022-06-01 00:00:00")
    told = make.command("create_season", 2072, "--subsidies", 1, "--share", "C1=100", *window)[1]
    assert "The year is 2072, but requests close in 2022." in told


def test_the_current_season_follows_the_calendar(season, visit, director):
    make.season(2072)
    make.season(2062, opens=season.opens - timedelta(400), closes=season.closes - timedelta(400))
    for client, address in ((visit(director), "/admin/"), (visit(None), "/")):
        assert "The 2021 season" in text(client.get(address))
    assert form_of(visit(director).get(f"{SEASONS}add/"))["year"] == "2022"
    soon = timezone.now() + timedelta(20)
    assert make.season(2022, opens=soon, closes=soon + timedelta(9)) == current_season()
    assert make.open_season() == current_season()
