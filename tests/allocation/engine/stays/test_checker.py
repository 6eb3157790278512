"""Each check must fail on an answer that breaks its rule."""

from dataclasses import replace

import pytest

from allocation.engine.stays import CHECKS, StayPin, allocate
from allocation.engine.stays.checker import check
from tests.allocation.engine.stays.seasons import key, season, weeks, wish

# Turns: C1-1, C1-2, C2-1 (who waits), C2-2, C1-3 (who waits). C2-3 is pinned, and C2-4 is away.
PLAIN = season(
    weeks(1, 1, 1, 2, 1),
    {
        "C1-1": (wish(1, 2),),
        "C1-2": (wish(1),),
        "C2-1": (wish(2),),
        "C2-2": (wish(1), wish(3, 4), wish(4)),
    },
    [StayPin("C2-3", *key(5))],
    {"C1": 50, "C2": 50},
    C1=3,
    C2=4,
)
INPUTS = replace(PLAIN, entries=(*PLAIN.entries[:-1], replace(PLAIN.entries[-1], active=False)))
WAITS = {"outcome": "waiting", "wish": None, "week": None}


@pytest.fixture(scope="module")
def result():
    return allocate(INPUTS)


def failures(verdicts, closed_at):
    return {c.name: c.members for c in check(INPUTS, verdicts, closed_at) if not c.passed}


def test_the_honest_answer_passes_every_check(result):
    assert [(c.name, c.passed) for c in result.checks] == [(name, True) for name in CHECKS]


WRONG = [
    ("eligibility", {"C2-4": {"reason": "excluded"}}, "C2-4"),
    ("eligibility", {"C1-3": {"outcome": "ineligible"}}, "C1-3"),
    ("scores", {"C1-1": {"score": None}}, "C1-1"),
    ("ranks", {"C1-2": {"rank": 1}}, "C1-2"),
    ("pre_assignment", {"C2-3": {"week": key(4)}}, "C2-3"),
    ("pre_assignment", {"C2-3": WAITS}, "C2-3"),
    ("pre_assignment", {"C1-3": {"outcome": "pinned", "turn": None, "week": key(4)}}, "C1-3"),
    ("turns", {"C1-2": {"turn": 3}, "C2-1": {"turn": 2}}, "C1-2"),
    ("turns", {"C1-3": {"turn": None}}, "C1-3"),
    ("promises", {"C1-2": {"week": key(4)}}, "C1-2"),
    ("promises", {"C1-2": {"week": None}}, "C1-2"),
    ("promises", {"C1-2": {"wish": 2}}, "C1-2"),
    ("promises", {"C1-2": {"subsidy_number": 1}}, "C1-2"),
    ("promises", {"C1-3": {"week": key(4)}}, "C1-3"),
    ("promises", {"C2-3": {"turn": 6}}, "C2-3"),
    ("promises", {"C2-4": {"week": key(4)}}, "C2-4"),
    ("units", {"C1-1": {"week": key(1)}}, "Agadir Studio 2021-07-03"),
    ("units", {"C1-1": {"week": key(1, "Ifrane")}}, "Ifrane Studio 2021-07-03"),
    ("best_wish", {"C2-2": WAITS}, "C2-2"),
    ("best_wish", {"C2-2": {"wish": 3}}, "C2-2"),
    # No unit is wasted here, but the later turn has taken the earlier one's stay.
    (
        "best_wish",
        {
            "C1-2": WAITS,
            "C1-1": {"week": key(1)},
            "C2-1": {"outcome": "selected", "wish": 1, "week": key(2)},
        },
        "C1-2",
    ),
    ("spare_weeks", {"C2-2": {"week": key(3)}}, "Agadir Studio 2021-07-17"),
]


@pytest.mark.parametrize(("name", "changes", "named"), WRONG)
def test_a_wrong_verdict_fails(result, name, changes, named):
    verdicts = [replace(v, **changes.get(v.entry.member_number, {})) for v in result.verdicts]
    assert named in failures(verdicts, result.closed_at)[name]


def test_a_missing_or_doubled_verdict_fails(result):
    assert failures(result.verdicts[:-1], result.closed_at) == {"completeness": ("C2-4",)}
    doubled = (*result.verdicts, result.verdicts[-1])
    assert failures(doubled, result.closed_at) == {"completeness": ("C2-4",)}


@pytest.mark.parametrize(("week", "turn"), [(1, 1), (1, 3), (1, None), (3, 4), (5, None), (6, 0)])
def test_a_wrong_closing_turn_fails(result, week, turn):
    assert failures(result.verdicts, result.closed_at | {key(week): turn}) == {
        "closing_turns": (f"Agadir Studio {key(week)[2]}",)
    }


def test_every_check_has_a_case_that_fails():
    assert {name for name, *_ in WRONG} | {"completeness", "closing_turns"} == set(CHECKS)
