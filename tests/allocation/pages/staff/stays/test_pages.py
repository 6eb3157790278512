"""The console's pages for a season with stays."""

import pytest

from allocation.actions.runs import make_run
from allocation.models import Run
from allocation.pages import heat_map
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.pages import form_of, mark_each_call_made, part, text

pytestmark = pytest.mark.slow


@pytest.fixture
def season(db):
    return make.season(subsidies=1)


@pytest.fixture
def weeks(season):
    return residence(season, [1, 1, 1], price=900)


@pytest.fixture
def members(season, weeks):
    """The first two are housed, the second on a second wish. Another asks for a subsidy."""
    a, b, _c = weeks
    make.applicants(season, 1, "C2")
    return guests(season, [[a]], [[a], [b]], [[a]])


def step(client):
    return client.get("/admin/").context["step"]


def test_the_next_step_leads_through_both_services(season, weeks, members, director, visit):
    client, titles = visit(director), []
    for _press in range(4):
        titles.append((now := step(client)).title)
        assert client.post(now.links[0].url).status_code == 302
        make.work()
    assert [*titles, step(client).title] == [
        "Allocate the subsidies",
        "Read the result, then publish it",
        "Allocate the stays",
        "Read the stays, then publish them",
        "Call the members who could not be told",
    ]
    mark_each_call_made(client, step(client).links[0].url)
    assert step(client).title == "Collect the missing bank accounts"
    assert housed(season) == {"C1-001": weeks[0], "C1-002": weeks[1]}


def test_stays_are_out_of_sight_until_there_are_residences(season, director, visit):
    client, overview = visit(director), f"/admin/allocation/season/{season.pk}/"
    shown = text(client.get(overview))
    assert "Set up stays" in shown
    assert "Stays" not in shown
    residence(season, [1])
    shown = text(client.get(overview))
    assert "Overview Stays Who asked? Requests" in shown
    assert "Set up stays" not in shown


def test_published_stays_leave_the_subsidies_editable(season, members, director, visit):
    make.published(season, "resort")
    client, edit = visit(director), f"/admin/allocation/season/{season.pk}/edit/"
    assert edit in client.get(f"/admin/allocation/season/{season.pk}/").content.decode()
    assert step(client).title == "Allocate the subsidies"
    form = form_of(client.get(edit))
    assert "stays are published and locked" in text(client.post(edit, form | {"age_cap": 50}))
    assert client.post(edit, form | {"subsidies": 9}).status_code == 302


def test_the_lists_and_the_minutes_name_each_stay(season, members, director, visit):
    make.published(season)
    run, client = make.published(season, "resort"), visit(director)
    stay = "Agadir · Studio · 10 July 2021"
    decisions = client.get(f"/admin/allocation/decision/?season=2021&run={run.pk}")
    assert f"C1-002 C1 Magistrates 2 2 Selected 2 {stay}" in text(decisions)
    awards = text(client.get("/admin/allocation/award/?season=2021&service=resort"))
    assert f"{stay} 900.00" in awards
    assert "C2-001" not in awards
    minutes = text(client.get(f"/admin/allocation/run/{run.pk}/minutes/"))
    assert f"2 C1-002 Member C1-002 C1 2 {stay}" in minutes
    assert "subsid" not in minutes.replace("The results for subsidies", "a seal").lower()
    page = client.get(f"/admin/allocation/award/{members[0].awards.get().pk}/give-up/")
    assert "earliest turn" in part(page, "successor")


def test_a_draft_of_stays_is_approved_and_retracted_on_its_own(season, members, director, visit):
    subsidies, client = make.published(season), visit(director)
    draft = make_run(season=season, service="resort", actor=None)
    at = f"/admin/allocation/run/{draft.pk}/"
    assert f"{at}publish/" in client.get(at).content.decode()
    assert f"{draft} is approved" in text(client.post(f"{at}approve/", follow=True))
    client.post(f"{at}publish/")
    make.work()
    counts = part(client.get(f"{at}retract/"), "counts")
    assert counts == "Awards that end 2 Members who lose their place in line 1"
    client.post(f"{at}retract/", {"reason": "A wrong grid"})
    assert Run.objects.get(status="published") == subsidies


def test_a_pin_asks_for_a_week_and_shows_whom_it_displaces(season, weeks, members, clerk, visit):
    make.published(season)
    client, at = visit(clerk), f"/admin/allocation/pin/add/?season=2021&member={members[2].pk}"
    assert form_of(client.get(at))["week"] == str(weeks[0].pk)
    assert "displaces nobody" in part(client.get(f"{at}&week={weeks[2].pk}"), "displaced")
    at += f"&week={weeks[0].pk}"
    assert part(client.get(at), "displaced").endswith("(C1-001) · loses their stay")
    client.post(at, {"reason": "The board's decision"})
    assert "3 July 2021" in text(client.get("/admin/allocation/pin/?season=2021"))
    assert "no unit left" in part(client.get(at), "blockers")


def test_a_run_counts_each_eligible_request_once_for_a_week(season, weeks):
    a, b, c = weeks
    *_others, leaver = guests(season, [[a], [a, b]], [[b]], [[a, c]])
    make.edit(leaver, active=False)
    run = make_run(season=season, service="resort", actor=None)
    assert [week.ticked for week in run.weeks.values()] == [1, 2, 0]
    kept = run.decisions.order_by("position").values_list("wishes", flat=True)
    assert list(kept) == [f"{a.pk},{a.pk} {b.pk}", f"{b.pk}", f"{a.pk} {c.pk}"]


def test_the_heat_map_shows_demand_and_then_closing_turns(season, members, clerk, visit):
    ((_type, columns),) = heat_map.grid(heat_map.demand_today(season)).centres["Agadir"]
    assert [(c.week.ticked, c.marks) for (c,) in columns] == [(3, "●○○"), (1, "○○○"), (0, "○○○")]
    run = make_run(season=season, service="resort", actor=None)
    shown = part(visit(clerk).get(f"/admin/allocation/run/{run.pk}/"), "heat-map")
    assert "Studio 1/1 turn 1 ●○○ 3 1/1 turn 2 ○○○ 1 0/1 never closed ○○○ 0" in shown
