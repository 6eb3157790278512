from collections import Counter

import pytest

from allocation.engine import Refused, allocate
from allocation.engine.scoring import six_decimals
from allocation.models.seat_table import score_millionths
from tests.allocation.engine.seasons import CASES, case_inputs


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("name", CASES)
def test_worked_case(name, solver):
    inputs, expected = case_inputs(CASES[name]), CASES[name]["expected"]
    if "refused" in expected:
        with pytest.raises(Refused, match=expected["refused"]):
            allocate(inputs, solver=solver)
        return
    result = allocate(inputs, solver=solver)
    assert result.sound
    selected = Counter(v.entry.category for v in result.verdicts if v.subsidy_number)
    assert [
        {"code": s.code, "eligible": s.eligible, "quota": s.quota, "selected": selected[s.code]}
        for s in result.ledger
    ] == expected["categories"]
    assert {
        v.entry.member_number: {
            "member_number": v.entry.member_number,
            "category": v.entry.category,
            "outcome": v.outcome,
            "reason": v.reason,
            "rank": v.rank,
            "score": (score := score_millionths(v, inputs.rules)) and six_decimals(score),
            "subsidy_number": v.subsidy_number,
        }
        for v in result.verdicts
    } == {decision["member_number"]: decision for decision in expected["decisions"]}
