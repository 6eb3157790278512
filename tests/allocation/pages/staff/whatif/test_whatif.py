from decimal import Decimal

import pytest

from allocation.actions.pins import add_pin
from allocation.actions.runs import make_run
from allocation.engine import Inputs, allocate
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from allocation.models import Run
from allocation.results.inputs import shares_of
from allocation.results.sweep import sweep
from members.models import Member, TrailEntry
from tests import factories as make
from tests.allocation.engine.seasons import FOUNDATION, demand, random_inputs, rules, winners


@pytest.mark.parametrize("seed", range(300, 360))
def test_the_forecast_is_what_the_solver_selects(seed):
    inputs = random_inputs(seed)
    assert {e.member_number for e in forecast(draw_up(inputs))} == winners(allocate(inputs))


def test_the_sweep_gives_table_6():
    season = rules(1500, FOUNDATION, surplus="equal")
    field = draw_up(Inputs(season, demand(C1=160, C2=59, C3=1396, C4=487)))
    assert sweep(field, range(100, 1001, 900)).rows == [
        (100, [17, 2, 47, 34]),
        (1000, [160, 24, 473, 343]),
    ]


@pytest.fixture
def season(client, clerk):
    client.force_login(clerk)
    season = make.season(shares={"C1": 50, "C2": 50})
    make.applicants(season, 3, "C1")
    make.applicants(season, 3, "C2")
    return season


def moved(response):
    return [[entry.member_number for entry, *_ in rows] for _, rows in response.context["sides"]]


def test_other_shares_show_who_moves_and_change_nothing(client, season):
    entries = TrailEntry.objects.count()
    response = client.get("/admin/what-if/2021/", {"share0": "100", "share1": "0"})
    assert moved(response) == [["C1-002"], ["C2-001"]]
    assert (Run.objects.count(), TrailEntry.objects.count()) == (0, entries)
    assert shares_of(season) == {"C1": Decimal(50), "C2": Decimal(50)}


def test_a_published_season_is_tried_on_its_frozen_facts(client, season):
    make.published(season)
    Member.objects.filter(member_number="C1-003").update(marital_status="married")
    assert moved(client.get("/admin/what-if/2021/?subsidies=3")) == [["C1-002"], []]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("share0=10", "sum to 60"),
        ("subsidies=x", "whole number"),
        ("last=999&step=1", "at most 40 steps"),
    ],
)
def test_bad_input_is_named(client, season, query, cause):
    assert cause in client.get(f"/admin/what-if/2021/?{query}").text


def test_the_sweep_marks_sizes_that_the_pins_do_not_fit(client, season):
    add_pin(season=season, member=Member.objects.last(), reason="Board", actor=None)
    assert client.get("/admin/what-if/2021/").context["sweep"].rows[:2] == [(1, None), (2, [1, 1])]


def test_two_runs_are_compared(client, season):
    first = make_run(season=season, actor=None)
    Member.objects.filter(member_number="C2-003").update(marital_status="married")
    second = make_run(season=season, actor=None)
    response = client.get("/admin/what-if/compare/", {"a": first.pk, "b": second.pk})
    assert moved(response) == [["C2-003"], ["C2-001"]]
    assert [str(change) for change in response.context["changes"]] == [
        "Member C2-003, family situation: was Single, now Married"
    ]
