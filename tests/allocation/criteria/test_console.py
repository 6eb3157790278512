"""Money in view, the budget and the draw, as a director meets them."""

import pytest
from django.core.management import CommandError

from allocation.actions.runs import make_run
from allocation.results.criteria.draws import draw_of
from members.models import TrailEntry
from tests import factories as make
from tests.allocation.criteria.made import WAITED, season_by_income
from tests.pages import form_of, part, text

pytestmark = pytest.mark.django_db
RUNS, SEASONS = "/admin/allocation/run", "/admin/allocation/season"


def test_the_run_approval_and_publication_pages_show_the_dirhams_committed(visit, director):
    season = make.season(subsidies=3, shares={"C1": 60, "C2": 40}, amount="1500.50")
    make.applicants(season, 3)
    make.applicants(season, 3, "C2")
    run = make_run(season=season, actor=None)
    for page in ("", "approve/", "publish/"):
        shown = part(visit(director).get(f"{RUNS}/{run.pk}/{page}"), "cost")
        assert "The subsidies come to 4 501.50 MAD." in shown
        assert "2 3 001.00" in shown
        assert "1 1 500.50" in shown


def test_publishing_past_the_budget_needs_a_written_reason(visit, director):
    season, _members = season_by_income(1, 1, 1, subsidies=3, budget=5000)
    run, client = make_run(season=season, actor=None), visit(director)
    shown = client.get(f"{RUNS}/{run.pk}/")
    assert "7 800 MAD, which is 2 800 MAD over the budget" in part(shown, "against-budget")
    assert part(shown, "affordable").endswith("pays for is 2.")
    with pytest.raises(CommandError, match="needs a director's written reason"):
        make.command("publish", 2021)
    assert client.post(f"{RUNS}/{run.pk}/publish/", {"over_budget": " "}).status_code == 200
    client.post(f"{RUNS}/{run.pk}/publish/", {"over_budget": "A gift came in"})
    make.work()
    assert len(make.holders(season)) == 3
    assert TrailEntry.objects.get(verb="published").changes["over_budget"][1] == "A gift came in"


def test_adding_subsidies_past_the_budget_needs_one_too(visit, director):
    season, _members = season_by_income(1, 1, 1, 1, subsidies=1, budget=7800)
    make.published(season)
    client, address = visit(director), f"{SEASONS}/{season.pk}/add-subsidies/"
    page = client.get(address)
    assert part(page, "affordable").endswith("pays for is 3.")
    assert "2 900 MAD over the budget" in text(client.post(address, form_of(page) | {"count": 3}))
    season.refresh_from_db()
    assert (season.subsidies, len(make.holders(season))) == (1, 1)
    make.command("add_subsidies", 2021, 2)
    make.command("add_subsidies", 2021, 1, "--over-budget", "A gift came in")
    assert len(make.holders(season)) == 4


def test_a_director_takes_the_draws_two_steps_and_the_public_sees_both(visit, director, client):
    season, _members = season_by_income(1, 1, criteria={"levels": [[WAITED]], "ties": "lot"})
    console, draw = visit(director), f"{SEASONS}/{season.pk}/draw"
    assert console.get("/admin/").context["step"].links[0].url == f"{draw}/announce/"
    console.post(f"{draw}/announce/", {"announcement": "The <b>lottery</b> of 5 June"})
    assert console.get("/admin/").context["step"].links[0].url == f"{draw}/value/"
    mistyped = console.post(f"{draw}/value/", {"value": "7 12", "again": "7 21"})
    assert "The two values differ." in text(mistyped)
    assert not draw_of(season).drawn
    console.post(f"{draw}/value/", {"value": "7 12", "again": "7 12"})
    shown = part(client.get("/"), "draw")
    assert "The <b>lottery</b> of 5 June" in shown
    assert shown.endswith("7 12")


def test_staff_and_auditors_can_read_a_run_with_negative_levels(visit, director):
    fewest = {"name": "Fewest", "fact": "children", "each": -2.5}
    season, _members = season_by_income(1, 1, 1, criteria={"levels": [[fewest], [WAITED]]})
    run, client = make_run(season=season, actor=None), visit(director)
    assert "Cut-off: -5.00, at rank 2." in text(client.get(f"{RUNS}/{run.pk}/"))
    audit = f"/audit/runs/{run.pk}"
    assert "-2.500000 · 110.000000" in text(client.get(f"{audit}/ranking/"))
    assert "Level 1 is the first that differs" in text(client.get(f"{audit}/compare/?a=M1&b=M2"))
