"""The figures of the paper's Tables 3, 5 and 6."""

from collections import Counter

import pytest

from allocation.engine import Inputs, allocate
from tests.allocation.engine.seasons import CASES, FOUNDATION, case_inputs, demand, rules

DEMAND_2021 = (160, 59, 1396, 487)


def selected(requests, subsidies, surplus):
    entries = demand(**dict(zip(FOUNDATION, requests, strict=True)))
    result = allocate(Inputs(rules(subsidies, FOUNDATION, surplus=surplus), entries))
    assert result.sound
    counts = Counter(v.entry.category for v in result.verdicts if v.subsidy_number)
    return tuple(counts[code] for code in FOUNDATION), tuple(s.quota for s in result.ledger)


def test_table_3():
    verdicts = allocate(case_inputs(CASES["table-3-points"])).verdicts
    assert [(v.entry.member_number, v.score.w1, v.score.w2, v.score.w3) for v in verdicts] == [
        ("A3", 30, 2, 0),
        ("A1", 30, 2, 0),
        ("A2", 20, 3, 6),
    ]
    # The paper cuts w4 off at six decimals.
    assert [v.score.capped_age * 10**6 // 65 for v in verdicts] == [446153, 461538, 630769]


@pytest.mark.parametrize(
    ("requests", "subsidies", "beneficiaries", "quotas"),
    [
        (DEMAND_2021, 1500, (160, 59, 794, 487), (255, 30, 705, 510)),
        ((111, 39, 1051, 264), 500, (85, 10, 235, 170), (85, 10, 235, 170)),
        ((102, 23, 564, 176), 500, (85, 10, 235, 170), (85, 10, 235, 170)),
    ],
)
def test_table_5(requests, subsidies, beneficiaries, quotas):
    assert selected(requests, subsidies, "equal") == (beneficiaries, quotas)


def test_algorithm_1_does_not_give_table_5():
    assert selected(DEMAND_2021, 1500, "proportional")[0] == (160, 35, 818, 487)


@pytest.mark.parametrize("surplus", ["proportional", "equal", "merit"])
@pytest.mark.parametrize(
    ("subsidies", "row"),
    [
        (100, (17, 2, 47, 34)),
        (200, (34, 4, 94, 68)),
        (300, (51, 6, 141, 102)),
        (400, (68, 8, 188, 136)),
        (500, (85, 10, 235, 170)),
        (600, (102, 12, 282, 204)),
        (700, (119, 14, 329, 238)),
        (800, (136, 16, 376, 272)),
        (900, (153, 18, 423, 306)),
    ],
)
def test_table_6_up_to_900(subsidies, row, surplus):
    assert selected(DEMAND_2021, subsidies, surplus)[0] == row


def test_table_6_at_1000():
    assert selected(DEMAND_2021, 1000, "equal")[0] == (160, 24, 473, 343)


@pytest.mark.parametrize(
    ("subsidies", "row"),
    [
        (1100, (160, 30, 526, 384)),
        (1200, (160, 36, 581, 423)),
        (1300, (160, 43, 634, 463)),
        (1400, (160, 56, 697, 487)),
    ],
)
def test_table_6_beyond_1000_is_near_but_not_reproduced(subsidies, row):
    ours = selected(DEMAND_2021, subsidies, "equal")[0]
    assert 0 < max(abs(a - b) for a, b in zip(ours, row, strict=True)) <= 4
