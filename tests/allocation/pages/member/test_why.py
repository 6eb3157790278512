from datetime import UTC, date, timedelta

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.pins import add_pin
from allocation.actions.publishing import retract_run
from allocation.models import Award, Request
from members.models import Member
from tests import factories as make
from tests.pages import part, text, whole

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

ENOUGH = "One more year of waiting would have been enough this season."
NOT_ENOUGH = "One more year of waiting would not have been enough this season."
MARRIED = {"marital_status": "married"}


@pytest.fixture
def why(as_member):
    return lambda member: as_member(member).get("/me/2021/why/")


def pair_at_the_cut_off(scoring, ahead, behind, later=0):
    """A category large enough for detail, whose last seat lies between these two."""
    season = make.season(subsidies=6, scoring=scoring)
    make.applicants(season, 5, employment_date=date(1995, 1, 1))
    for number in range(5):
        make.request(season, make.member(f"Z{number}", employment_date=date(2020, 1, 1)))
    one, other = make.member("A", **ahead), make.member("B", **behind)
    sent = make.request(season, one).submitted_at
    make.request(season, other, submitted_at=sent + timedelta(seconds=later))
    make.published(season)
    return one, other


@pytest.mark.parametrize(
    ("ahead", "behind", "later", "gap", "largest", "year"),
    [
        ({"employment_date": date(2008, 1, 1)}, MARRIED, 0, "19", "Years", NOT_ENOUGH),
        (MARRIED, {}, 0, "1", "Family situation", ENOUGH),
        (MARRIED | {"children": 2}, {}, 0, "5", "The number of children", ENOUGH),
        ({"birth_date": date(1957, 1, 15)}, {}, 0, "0.1", "Age", ENOUGH),
        ({}, {}, 267_480, "0.05", "The time of the request", ENOUGH),
    ],
)
def test_points_name_the_gap_and_its_largest_part(why, ahead, behind, later, gap, largest, year):
    one, other = pair_at_the_cut_off("points", ahead, behind, later)
    page = why(other)
    assert part(page, "separation").startswith(
        f"Your score was {gap} below that of the last member selected. {largest}"
    )
    assert part(page, "one-more-year") == year
    assert part(page, "in-words") == "Your rank was 7 of 12. The cut-off fell after rank 6."
    assert float(part(page, "cutoff")) == float(one.decisions.get().score)
    assert "You were the last member selected" in part(why(one), "separation")
    best = why(Member.objects.get(member_number="C1-001"))
    assert "above that of the last member selected. Years waited" in part(best, "separation")
    assert part(best, "one-more-year") is None


@pytest.mark.parametrize(
    ("ahead", "behind", "later", "words"),
    [
        ({"employment_date": date(2009, 1, 1)}, MARRIED, 0, "Years waited separated you"),
        (MARRIED, {"birth_date": date(1950, 1, 1)}, 0, "Family situation separated you"),
        (MARRIED | {"children": 1}, MARRIED, 0, "The number of children separated you"),
        ({"birth_date": date(1945, 1, 1)}, {"birth_date": date(1950, 1, 1)}, 0, "Age separated"),
        ({}, {}, 1, "The earlier request came first"),
    ],
)
def test_strict_names_the_first_criterion_that_differs(why, ahead, behind, later, words):
    page = why(pair_at_the_cut_off("strict", ahead, behind, later)[1])
    assert words in part(page, "separation")
    assert "score" not in text(page).lower()


@pytest.mark.parametrize(
    ("scoring", "level"), [("points", "exactly the same score"), ("strict", "all five criteria")]
)
@pytest.mark.parametrize(
    ("ahead", "rule"),
    [({"employment_date": date(2010, 1, 1)}, "earlier employment date"), ({}, "lower member")],
)
def test_a_tie_says_what_broke_it(why, scoring, level, ahead, rule):
    sentences = part(why(pair_at_the_cut_off(scoring, ahead, {})[1]), "separation")
    assert level in sentences
    assert rule in sentences


def test_equal_scores_from_different_facts_go_to_the_earlier_request(why):
    # 13 years of age are a fifth of the cap, and so worth a fifth of the window.
    pair = pair_at_the_cut_off("points", {}, {"birth_date": date(1957, 1, 15)}, 2_674_800 // 5)
    assert part(why(pair[1]), "separation").endswith("The tie went to the earlier request.")


def test_a_gap_too_small_to_show_is_not_called_a_tie(why):
    _one, other = pair_at_the_cut_off("points", {}, {}, later=1)
    assert len({m.decisions.get().score for m in (_one, other)}) == 1
    assert part(why(other), "separation").startswith("Less than a millionth of a point")


@pytest.mark.parametrize("surplus", ["proportional", "equal", "merit"])
def test_a_category_without_a_seat(why, surplus):
    season = make.season(shares={"C1": 100, "C2": 0}, surplus=surplus)
    make.applicants(season, 2)
    (member,) = make.applicants(season, 1, "C2", employment_date=date(1990, 1, 1))
    make.published(season)
    page = why(member)
    assert part(page, "separation").startswith("Your category had no seat this season")
    assert part(page, "one-more-year") == NOT_ENOUGH
    assert part(page, "in-words") == "Your rank was 1 of 1."


def test_under_merit_the_seat_within_reach_can_be_in_another_category(why):
    season = make.season(subsidies=1, shares={"C1": 100, "C2": 0, "C3": 0}, surplus="merit")
    make.applicants(season, 1, "C2", **MARRIED)
    (member,) = make.applicants(season, 1, "C3")
    make.published(season)
    page = why(member)
    assert "went to another category" in part(page, "separation")
    assert part(page, "one-more-year") == ENOUGH


@pytest.mark.parametrize(
    ("surplus", "received", "words"),
    [("proportional", 3, "in proportion"), ("equal", 2, "equal parts"), ("merit", 4, "best")],
)
def test_the_seats_are_accounted_for(why, surplus, received, words):
    season = make.season(subsidies=10, shares={"C1": 30, "C2": 20, "C3": 50}, surplus=surplus)
    taker = make.applicants(season, 9, **MARRIED)[0]
    make.applicants(season, 9, "C2")
    (giver,) = make.applicants(season, 1, "C3")
    make.published(season)
    seats = part(why(taker), "seats")
    assert f"seats 3 Spare seats received from other categories +{received} " in seats
    assert f"Seats {3 + received} " in seats
    assert words in seats
    assert "seats 5 Seats that it had no request for −4 Seats 1" in part(why(giver), "seats")
    assert "Every eligible request in your category was selected" in text(why(giver))


def test_pins(why):
    season = make.season(subsidies=1)
    first, _second, pinned = make.applicants(season, 3)
    add_pin(season=season, member=pinned, reason="Board minute 12", actor=None)
    make.published(season)
    assert "decision of the directorate, whatever your rank" in part(why(pinned), "separation")
    page = why(first)
    assert part(page, "separation").startswith("Every seat in your category was given by")
    assert part(page, "one-more-year") == NOT_ENOUGH
    assert "1 of these seats was given by a decision of the directorate" in text(page)


def test_a_promoted_member_reads_how_they_stood_at_publication(why):
    season = make.season(subsidies=1)
    _first, second = make.applicants(season, 2)
    make.published(season)
    give_up_award(award=Award.objects.get(), actor=None)
    assert "You are selected: subsidy number 1 Things have changed since" in text(why(second))


@pytest.mark.parametrize("scoring", ["points", "strict"])
def test_in_a_tiny_category_the_page_is_the_same_whatever_the_others_facts(why, scoring):
    season = make.season(subsidies=1, scoring=scoring)
    other, member = make.applicants(season, 2)
    pages = set()
    for facts in ({}, MARRIED, {"children": 4}, {"birth_date": date(1950, 1, 1)}):
        make.edit(other, **facts)
        run = make.published(season)
        pages.add(whole(why(member))[2].replace(part(why(member), "one-more-year"), ""))
        retract_run(run=run, reason="Again", actor=None)
    assert len(pages) == 1
    assert "it would point to one person" in pages.pop()


def test_the_page_rests_on_frozen_facts(why):
    _one, other = pair_at_the_cut_off("points", MARRIED, {})
    before = whole(why(other))
    Member.objects.update(children=9, marital_status="married")
    make.benefit(other, year=2020)
    Request.objects.update(submitted_at=other.requests.get().submitted_at.astimezone(UTC))
    assert whole(why(other)) == before
