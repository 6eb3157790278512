import hashlib
from dataclasses import replace
from datetime import date
from fractions import Fraction
from random import Random

import pytest

from allocation.engine import Inputs, Refused, allocate
from allocation.engine.checker import check
from allocation.engine.criteria import criteria_of, parse_criteria
from allocation.engine.field import rank
from allocation.engine.scoring import deciding_criterion, dirhams, score, shown_levels
from tests.allocation.engine.criteria.examples import (
    CRITERIA_CASES,
    OWN_FACTS,
    criteria_case_inputs,
    random_criteria_inputs,
    with_criteria,
)
from tests.allocation.engine.seasons import entry, random_inputs, rules

INCOME = {"name": "Income", "fact": "income", "bands": [[100, 20], [6000, -10.5]]}
SERVICE = {"name": "Service", "any": [{"fact": "years_employed", "at_least": 5}]}


def order(season, *entries):
    return [each.member_number for each, _score in rank(Inputs(season, entries))[0]]


@pytest.mark.parametrize("name", CRITERIA_CASES)
def test_worked_case(name):
    result = allocate(criteria_case_inputs(CRITERIA_CASES[name]))
    assert result.sound
    verdicts = {verdict.entry.member_number: verdict for verdict in result.verdicts}
    for expected in CRITERIA_CASES[name]["expected"]["decisions"]:
        found = verdicts.pop(expected["member_number"])
        for key in ("outcome", "reason", "rank", "subsidy_number"):
            assert getattr(found, key) == expected[key]
        assert (found.score and shown_levels(found.score)) == expected.get("levels")
        amount = found.score and found.score.amount
        assert (amount and str(dirhams(amount))) == expected.get("amount")
    assert not verdicts


@pytest.mark.parametrize("scoring", ["points", "strict"])
def test_the_papers_schemes_are_the_published_criteria(scoring):
    published = CRITERIA_CASES[f"paper-{scoring}"]["season"]["criteria"]
    assert criteria_of(rules(scoring=scoring)).to_json() == published


def papers_key(each, season):
    """The paper's order and score, restated from docs/rules.md with no terms."""
    years = max(0, season.year - (each.last_benefit_year or each.employment_date.year))
    married = each.marital_status == "married"
    family = season.points_married if married else season.points_unmarried
    children = each.children if married or season.count_all_children else 0
    day, born = season.age_date, each.birth_date
    age = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
    ties = (each.submitted_at, each.employment_date, each.member_number)
    if season.scoring == "strict":
        return (-years, -family, -children, -age, *ties)
    w4 = Fraction(min(age, season.age_cap), season.age_cap)
    w5 = Fraction(season.closes - each.submitted_at, season.closes - season.opens)
    whole = years * season.points_per_year + family + children * season.points_per_child
    return (-whole - (w4 + w5) / 2, *ties)


def test_the_papers_schemes_as_criteria_give_the_papers_order_and_scores():
    for seed in range(300):
        random, inputs = Random(seed), random_inputs(seed)
        names = ("points_per_year", "points_married", "points_unmarried", "points_per_child")
        settings = {name: random.choice((0, 1, 3, 10)) for name in names}
        paper = replace(inputs.rules, age_cap=random.choice((1, 60, 65)), **settings)
        own = replace(inputs.rules, criteria=parse_criteria(criteria_of(paper).to_json()))
        for season in (paper, own):
            ranked, _ineligible = rank(replace(inputs, rules=season))
            keys = [papers_key(each, paper) for each, _score in ranked]
            assert keys == sorted(keys), seed
            if paper.scoring == "points":
                exact = [-Fraction(s.numerator, s.denominator) for _each, s in ranked]
                assert exact == [key[0] for key in keys], seed


def test_random_criteria_read_back_from_their_json():
    for seed in range(100):
        criteria = random_criteria_inputs(seed).rules.criteria
        assert parse_criteria(criteria.to_json(), OWN_FACTS) == criteria


@pytest.mark.parametrize(
    ("income", "worth"),
    [(99, "0.000000"), (100, "20.000000"), (5999, "20.000000"), (6000, "-10.500000")],
)
def test_a_band_begins_at_its_start(income, worth):
    scored = score(entry("A", facts={"income": income}), with_criteria(INCOME))
    assert shown_levels(scored) == [worth]


@pytest.mark.parametrize(("each", "shown"), [(0.01, "0.000001"), (-0.01, "-0.000001")])
def test_halves_are_rounded_away_from_zero(each, shown):
    term = {"name": "Children", "fact": "children", "each": each, "per": 20_000}
    half = {"name": "Half", "fact": "children", "each": 0.01, "per": 2}
    scored = score(entry("A", children=1), with_criteria(term, amount=[half]))
    assert (shown_levels(scored), scored.amount) == ([shown], 1)


def test_thirds_that_add_up_to_one_tie_with_one():
    thirds = [{"name": "Third", "fact": "children", "each": 1, "per": 3}] * 3
    one = {"name": "One", "fixed": 1, "when": {"fact": "children", "at_most": 0}}
    season = with_criteria(*thirds, one)
    assert deciding_criterion(entry("A", children=1), entry("B"), season) == "member_number"


def test_the_lower_lot_wins_a_tie_and_requests_without_a_lot_come_last():
    season = with_criteria(ties="lot", draw="٧ 12 31")
    drawn = [entry(token, lot_token=token) for token in "abcdef"]
    late = [entry("Y", submitted_at=season.opens + 1), entry("Z", submitted_at=season.opens)]
    longer = entry("W", employment_date=date(2000, 1, 1))
    lots = sorted("abcdef", key=lambda t: hashlib.sha256(f"٧ 12 31:{t}".encode()).hexdigest())
    assert order(season, *late, *drawn, longer) == ["W", *lots, "Z", "Y"]
    assert deciding_criterion(drawn[0], late[0], season) == "lot"


def test_a_condition_is_the_last_reason():
    new = {"employment_date": date(2020, 1, 1)}
    entries = (entry("A", **new), entry("B", excluded=True, **new))
    _ranked, ineligible = rank(Inputs(with_criteria(conditions=[SERVICE]), entries))
    assert [reason for _entry, reason in ineligible] == ["condition", "excluded"]


def test_a_run_lists_only_the_members_whose_missing_fact_it_needs():
    entries = (
        entry("A", facts={"income": 0}),
        entry("B"),
        entry("C", withdrawn=True),
        entry("D", employment_date=date(2020, 1, 1)),
        entry("E"),
    )
    with pytest.raises(Refused, match=r"income\. Members who lack them \(2\): B, E\."):
        order(with_criteria(INCOME, conditions=[SERVICE]), *entries)


def test_a_missing_fact_never_passes_for_a_failed_condition():
    low = {"name": "Low income", "any": [{"fact": "income", "at_most": 5000}]}
    with pytest.raises(Refused, match=r"\(1\): A\."):
        order(with_criteria(conditions=[low]), entry("A"))


def test_an_amount_that_is_not_above_zero_refuses_subsidies_but_not_stays():
    season = with_criteria(amount=[{"name": "Children", "fact": "children", "each": 300}])
    with pytest.raises(Refused, match=r"\(1\): A \(0.00\)\."):
        order(season, entry("A"), entry("B", children=1), entry("C", active=False))
    assert order(replace(season, service="resort"), entry("A", service="resort")) == ["A"]


def test_rules_of_a_later_version_are_refused():
    with pytest.raises(Refused, match="version 2"):
        order(rules(version=2))


@pytest.mark.parametrize("change", [{"levels": (1,)}, {"amount": 1}, {"lot": "0"}])
def test_the_checker_finds_a_wrong_level_amount_or_lot(change):
    inputs = criteria_case_inputs(CRITERIA_CASES["conditions-and-amounts"])
    first, *others = allocate(inputs).verdicts
    forged = replace(first, score=replace(first.score, **change))
    assert [c.name for c in check(inputs, [forged, *others]) if not c.passed] == ["scores"]
