from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from allocation.engine import Inputs, Pin, Refused, allocate
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up
from allocation.engine.program import lp_text
from allocation.engine.scoring import completed_years, deciding_criterion, millionths, score
from allocation.engine.seats import shares_from_headcount
from tests.allocation.engine.seasons import demand, entry, rules, winners

RULES = rules()


def test_the_first_reason_that_applies_is_given():
    faults = {
        "withdrawn": {"withdrawn": True},
        "resort": {"service": "resort"},
        "inactive": {"active": False},
        "outside_window": {"submitted_at": RULES.closes},
        "already_benefited": {"benefited_this_year": True},
        "excluded": {"excluded": True},
    }
    for reason in list(faults):
        facts = {name: value for fault in faults.values() for name, value in fault.items()}
        assert ineligibility(entry("A", **facts), RULES) == reason
        del faults[reason]


def test_the_window_includes_its_opening_second_only():
    times = (RULES.opens - 1, RULES.opens, RULES.closes - 1, RULES.closes)
    reasons = [ineligibility(entry("A", submitted_at=time), RULES) for time in times]
    assert reasons == ["outside_window", None, None, "outside_window"]


def test_the_window_is_real_elapsed_time():
    assert RULES.closes - RULES.opens == 2_674_800


def test_casablanca_is_on_utc_in_december_2026():
    assert timezone.localtime(datetime(2026, 12, 1, tzinfo=UTC)).utcoffset() == timedelta(0)


@pytest.mark.parametrize(
    ("born", "on", "age"),
    [
        (date(1980, 6, 1), date(2021, 6, 1), 41),
        (date(1980, 6, 2), date(2021, 6, 1), 40),
        (date(1992, 2, 29), date(2021, 2, 28), 28),
        (date(1992, 2, 29), date(2021, 3, 1), 29),
    ],
)
def test_age_is_in_completed_years(born, on, age):
    assert completed_years(born, on) == age


def test_years_waited_are_never_negative():
    assert score(entry("A", employment_date=date(2023, 1, 1)), RULES).w1 == 0


def test_the_seasons_own_point_values_are_used():
    own = rules(
        points_per_year=7,
        points_unmarried=1,
        points_per_child=5,
        age_cap=40,
        count_all_children=True,
    )
    scored = score(entry("A", children=2, last_benefit_year=2018), own)
    assert (scored.w1, scored.w2, scored.w3, scored.age, scored.capped_age) == (21, 1, 10, 41, 40)


def test_a_half_millionth_rounds_up():
    assert [millionths(n, 4_000_000) for n in (1, 2, 10)] == [0, 1, 3]


@pytest.mark.parametrize(
    ("scoring", "first", "second", "criterion"),
    [
        ("points", entry("10"), entry("9"), "member_number"),
        ("points", entry("B", employment_date=date(2010, 1, 1)), entry("A"), "employment_date"),
        ("strict", entry("B", submitted_at=RULES.opens), entry("A"), "submitted_at"),
        (
            "strict",
            entry("B", birth_date=date(1940, 1, 1)),
            entry("A", birth_date=date(1950, 1, 1), submitted_at=RULES.opens),
            "age",
        ),
        # A fifth of the window makes up exactly for 13 years of age.
        (
            "points",
            entry("B", submitted_at=RULES.opens),
            entry("A", birth_date=date(1967, 1, 15), submitted_at=RULES.opens + 534_960),
            "submitted_at",
        ),
    ],
)
def test_close_calls(scoring, first, second, criterion):
    season = rules(1, scoring=scoring)
    assert winners(allocate(Inputs(season, (second, first)))) == {first.member_number}
    assert deciding_criterion(first, second, season) == criterion


def test_shares_from_headcount_sum_to_100():
    assert shares_from_headcount([1, 1, 1, 0]) == [
        Decimal(s) for s in ("33.34", "33.33", "33.33", 0)
    ]


@pytest.mark.parametrize("surplus", ["proportional", "equal", "merit"])
def test_empty_seasons_and_zero_shares_are_valid(surplus):
    season = rules(3, {"C1": 100, "C2": 0}, surplus=surplus)
    assert allocate(Inputs(season, ())).sound
    assert winners(allocate(Inputs(season, demand(C2=5)))) == {"C2-1", "C2-2", "C2-3"}


HALVES = {"C1": 50, "C2": 50}


@pytest.mark.parametrize(
    ("season", "pins", "cause"),
    [
        (rules(2, {"C1": 50, "C2": 49.99}), [], "sum to 99.99"),
        (rules(2, {"C1": 50.005, "C2": 49.995}), [], "share of C1 is 50.005"),
        (rules(2, {"C1": 110, "C2": -10}), [], "share of C1 is 110"),
        (rules(2, HALVES, closes="2021-05-01"), [], "close after it opens"),
        (rules(2, {"C1": 100}), [], "C2, which has no share"),
        (rules(2, HALVES), [Pin("X")], "X is pinned but has no eligible request"),
        (rules(2, HALVES), [Pin("C1-1"), Pin("C1-1")], "C1-1 has two pins"),
        (rules(2, HALVES), [Pin("C1-1", 1), Pin("C2-1", 1)], "1 is pinned to both C1-1 and C2-1"),
        (rules(2, HALVES), [Pin("C1-1", 3)], "from 1 to 2"),
        (rules(2, HALVES), [Pin("C1-1", 0)], "from 1 to 2"),
        (
            rules(2, HALVES),
            [Pin(f"C2-{i}") for i in (1, 2, 3)],
            "C2 has more pins than seats: 2 too",
        ),
        (rules(2, HALVES, surplus="merit"), [Pin("C2-1"), Pin("C2-2")], "seats in C2: 1 too many"),
    ],
)
def test_refusals_name_their_cause(season, pins, cause):
    with pytest.raises(Refused, match=cause):
        allocate(Inputs(season, demand(C1=3, C2=3), tuple(pins)))


def test_the_program_names_the_papers_five_families_and_no_member():
    text = lp_text(draw_up(Inputs(rules(3), demand(C1=5), (Pin("C1-5"),))))
    for family in ("uniqueness", "capacity", "consecutiveness", "proportion", "pre_assignment"):
        assert f"\n{family}" in text
    assert "C1" not in text
