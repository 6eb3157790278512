"""What-if, the auditors' pages and the public page, for a run of stays."""

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.pins import add_stay_pin
from allocation.actions.runs import make_run
from allocation.actions.stays.booking import book
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import part, text

pytestmark = pytest.mark.slow


@pytest.fixture
def season(db):
    return make.season(subsidies=1)


@pytest.fixture
def weeks(season):
    return residence(season, [1, 1, 1])


@pytest.fixture
def members(season, weeks):
    a, b, _c = weeks
    return guests(season, [[a]], [[a], [b]], [[b]], [[a]])


def draft(season):
    return make_run(season=season, service="resort", actor=None)


def test_what_one_more_unit_would_change(season, weeks, members, clerk, visit):
    page = visit(clerk).get(f"/admin/what-if/2021/stays/?place={weeks[0].pk}&more=1")
    assert [page.context[name] for name in ("units", "housed", "narrow")] == [3, 2, 2]
    assert "Who comes in 1 Member number Name Category C1-003" in text(page)
    assert part(page, "other-wishes").endswith("(C1-002) 2 1")
    page = visit(clerk).get(f"/admin/what-if/2021/stays/?place=all-{weeks[0].pk}&more=2")
    assert page.context["totals"] == (2, 4, "+2")


def test_one_wish_each_houses_fewer(season, weeks, clerk, visit):
    guests(season, [weeks], [weeks], [weeks[:1], weeks[2:]])
    page = visit(clerk).get("/admin/what-if/2021/stays/")
    assert (page.context["housed"], page.context["narrow"]) == (3, 1)


def test_two_runs_are_compared_only_within_a_service(season, weeks, members, clerk, visit):
    first, client = draft(season), visit(clerk)
    make.edit(members[0], active=False)
    page = client.get(f"/admin/what-if/compare/?a={first.pk}&b={draft(season).pk}")
    assert [[row[0].member_number for row in rows] for _n, rows in page.context["sides"]] == [
        ["C1-003"],
        ["C1-001"],
    ]
    assert part(page, "other-wishes").endswith("2. Agadir · Studio 1. Agadir · Studio")
    other = make_run(season=season, actor=None)
    page = client.get(f"/admin/what-if/compare/?a={first.pk}&b={other.pk}")
    assert "cannot be compared with a run of subsidies" in text(page)


def test_auditors_read_turns_pins_and_bookings(season, weeks, members, auditor, visit):
    add_stay_pin(week=weeks[0], member=members[3], reason="Medical", actor=None)
    run, client = make.published(season, "resort"), visit(auditor)
    book(week=weeks[2], member=members[2], actor=None)
    give_up_award(award=members[1].awards.get(), reason="", actor=None)
    at = f"/audit/runs/{run.pk}/"
    rows = client.get(f"{at}ranking/").context["rows"]
    assert [(d.turn, d.rank) for d, *_marks in rows] == [(None, 4), (1, 1), (2, 2), (3, 3)]
    page = client.get(f"{at}interventions/")
    assert part(page, "pins").endswith("C1-001 loses their stay")
    assert "C1-003" in part(page, "booked")
    assert "C1-003" not in part(page, "promoted")
    assert "Agadir · Studio · 10 July 2021" in part(page, "ended")
    why = text(client.get(f"/audit/decisions/{run.decisions.get(turn=2).pk}/"))
    assert "Missed 3 July · turn 0 2. Agadir · Studio Granted 10 July · turn 2" in why
    for name in ("bundle", "workbook"):
        assert b"".join(client.get(f"{at}{name}/").streaming_content).startswith(b"PK")


def test_a_late_edit_that_changes_a_wish_is_found(season, members, auditor, visit):
    make.edit(members[1], marital_status="married")
    page = visit(auditor).get(f"/audit/runs/{draft(season).pk}/findings/")
    assert part(page, "moved").endswith(": 3.")
    assert "They changed this member’s outcome." in part(page, "edits")


def test_the_public_page_gives_closing_turns_once_published(season, client):
    assert part(client.get("/"), "stay-rules") is None
    a, b, _c = residence(season, [1, 1, 1])
    guests(season, [[b]], [[a]])
    draft(season)
    assert part(client.get("/"), "stay-rules")
    assert part(client.get("/"), "stays-2021") is None
    make.published(season, "resort")
    page = client.get("/")
    assert "Agadir Studio 2 1 –" in part(page, "stays-2021")
    assert "The others will follow" in part(page, "current")
    assert "C1-0" not in text(page)
