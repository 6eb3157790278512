"""For each rule, an answer that breaks it."""

from dataclasses import replace

import pytest

from allocation.engine import Inputs, Pin, allocate, stays
from allocation.engine.checker import check
from allocation.wording.run_report import CHECKS
from tests.allocation.engine.seasons import demand, entry, rules

# C1-1 and C1-2 hold numbers 1 and 2, C2-1 holds 3, and the pin C2-3 holds 4.
INPUTS = Inputs(
    rules(4, {"C1": 50, "C2": 50}),
    (*demand(C1=4, C2=3), entry("out", active=False)),
    (Pin("C2-3", 4),),
)
WAITS = {"outcome": "waiting", "subsidy_number": None}


def wins(number):
    return {"outcome": "selected", "subsidy_number": number}


def failed(inputs, forgery):
    verdicts = [
        replace(v, **forgery.get(v.entry.member_number, {})) for v in allocate(inputs).verdicts
    ]
    return {c.name: c.members for c in check(inputs, verdicts) if not c.passed}


FORGERIES = [
    ("completeness", {"C1-4": {"entry": entry("C1-4", children=9)}}, "C1-4"),
    ("eligibility", {"out": wins(5) | {"reason": None}}, "out"),
    ("eligibility", {"C1-4": {"outcome": "ineligible", "reason": "excluded"}}, "C1-4"),
    ("eligibility", {"out": {"reason": "resort"}}, "out"),
    ("scores", {"C1-3": {"score": None}}, "C1-3"),
    ("ranks", {"C1-3": {"rank": 4}, "C1-4": {"rank": 3}}, "C1-3"),
    ("uniqueness", {"C1-2": wins(1)}, "C1-2"),
    ("capacity", {"C1-3": wins(5)}, "C2-3"),
    ("proportion", {"C2-1": WAITS, "C1-3": wins(3)}, "C1"),
    ("pre_assignment", {"C2-3": WAITS, "C2-2": wins(4)}, "C2-3"),
    ("pre_assignment", {"C2-3": {"subsidy_number": 3}, "C2-1": wins(4)}, "C2-3"),
    ("pre_assignment", {"C1-1": {"outcome": "pinned"}}, "C1-1"),
    ("consecutiveness", {"C1-2": WAITS, "C1-3": wins(2)}, "C1-3"),
    ("no_waste", {"C2-1": WAITS}, "C2-1"),
    ("optimality", {"C1-2": WAITS, "C1-3": wins(2)}, "C1-2"),
    ("numbering", {"C1-1": wins(2), "C1-2": wins(1)}, "C1-1"),
    ("numbering", {"C1-4": {"subsidy_number": 9}}, "C1-4"),
]


def test_the_true_answer_passes():
    assert failed(INPUTS, {}) == {}


@pytest.mark.parametrize(("name", "forgery", "culprit"), FORGERIES)
def test_a_broken_rule_is_named_with_its_member(name, forgery, culprit):
    assert culprit in failed(INPUTS, forgery)[name]


def test_every_check_has_a_forgery_and_a_label():
    names = {c.name for c in allocate(INPUTS).checks}
    assert names == {name for name, *_ in FORGERIES}
    assert names | set(stays.CHECKS) == set(CHECKS)


def test_a_dropped_or_doubled_decision_is_caught():
    verdicts = allocate(INPUTS).verdicts
    for forged in (verdicts[:-1], (*verdicts, verdicts[-1])):
        assert [c.name for c in check(INPUTS, forged) if not c.passed] == ["completeness"]


MERIT = Inputs(rules(4, {"C1": 25, "C2": 25, "C3": 50}, surplus="merit"), demand(C1=4, C2=4))


def test_an_answer_within_every_rule_but_not_the_best_is_caught():
    forgery = {"C2-2": WAITS, "C1-3": wins(3), "C2-1": wins(4)}
    assert set(failed(MERIT, forgery)) == {"optimality"}


def test_under_merit_a_category_keeps_what_it_holds():
    forgery = {"C2-1": WAITS, "C2-2": WAITS, "C1-3": wins(3), "C1-4": wins(4)}
    assert failed(MERIT, forgery)["proportion"] == ("C2",)
