"""The ten years must give what ten whole rankings would."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from allocation.engine import Entry, Inputs, Refused, Rules, stays
from allocation.engine.criteria import parse_criteria
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from allocation.engine.years import Year, a_year_on, applicants, over_the_years
from tests.allocation.engine.criteria.examples import random_criteria_inputs
from tests.allocation.engine.stays.seasons import random_stays


def three_members(*terms):
    """They were employed in 2000, 2010 and 2015, and there is one subsidy a year."""
    criteria = parse_criteria({"levels": [list(terms)]})
    rules = Rules(2021, 1, 0, 100, date(2021, 6, 1), (("C1", Decimal(100)),), criteria=criteria)
    entries = tuple(
        Entry(f"M{year}", "C1", date(year - 25, 1, 1), date(year, 1, 1), "single", 0, 5)
        for year in (2000, 2010, 2015)
    )
    return Inputs(rules, entries)


def test_ranking_by_the_wait_serves_everyone_in_turn():
    inputs = three_members({"name": "Wait", "fact": "years_waited", "each": 1})
    assert over_the_years(inputs, 4) == [
        Year(2021, 1, 2, 2, 11),
        Year(2022, 1, 1, 1, 7),
        Year(2023, 1, 0, 0, 2),
        Year(2024, 1, 0, 0, 2),
    ]


def test_ranking_by_age_serves_the_same_member_for_ever():
    inputs = three_members({"name": "Age", "fact": "age", "each": 1})
    assert over_the_years(inputs)[-1] == Year(2030, 1, 2, 2, 20)


def subsidised(inputs):
    return {entry.member_number for entry in forecast(draw_up(inputs))}


def housed(inputs):
    return {*stays.forecast(inputs).promises, *(pin.member_number for pin in inputs.pins)}


def with_whole_rankings(inputs, years, select=subsidised):
    inputs, served = replace(inputs, entries=tuple(applicants(inputs))), set()
    for _year in range(years):
        year = inputs.rules.year
        winners = select(inputs)
        served |= winners
        entries = tuple(
            replace(
                e,
                last_benefit_year=year,
                facts={**e.facts, "times_benefited": e.facts.get("times_benefited", 0) + 1},
            )
            if e.member_number in winners
            else e
            for e in inputs.entries
        )
        waits = [year - (e.last_benefit_year or e.employment_date.year) for e in entries]
        never = sum(e.last_benefit_year is None for e in entries)
        yield Year(year, len(winners), never, len(entries) - len(served), max([0, *waits]))
        inputs = replace(inputs, rules=a_year_on(inputs.rules), entries=entries, pins=())


def test_the_quick_way_equals_a_whole_ranking_each_year():
    compared = 0
    for seed in range(60):
        inputs = random_criteria_inputs(seed)
        if inputs.rules.criteria:  # An amount selects nobody, and could refuse a later year.
            criteria = replace(inputs.rules.criteria, amount=())
            inputs = replace(inputs, rules=replace(inputs.rules, criteria=criteria))
        try:
            expected = list(with_whole_rankings(inputs, 5))
        except Refused:
            continue
        assert over_the_years(inputs, 5) == expected, seed
        compared += 1
    assert compared > 30


def test_stays_are_replayed_as_whole_runs_would_give_them():
    for seed in range(60):
        inputs = random_stays(seed)
        expected = list(with_whole_rankings(inputs, 5, select=housed))
        assert stays.over_the_years(inputs, 5) == expected, seed


@pytest.mark.parametrize(
    ("day", "later"), [((2024, 2, 29), (2025, 2, 28)), ((2021, 6, 1), (2022, 6, 1))]
)
def test_ages_are_counted_a_year_later(day, later):
    rules = replace(three_members({"name": "Any", "fixed": 1}).rules, age_date=date(*day))
    assert a_year_on(rules).age_date == date(*later)
