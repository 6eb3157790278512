import pytest

from allocation.engine import Refused
from allocation.engine.stays import allocate
from tests.allocation.engine.stays.seasons import CASES, case_inputs, day


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("name", CASES)
def test_worked_case(name, solver):
    inputs, expected = case_inputs(CASES[name]), CASES[name]["expected"]
    if "refused" in expected:
        with pytest.raises(Refused, match="Agadir, Studio, 2021-07-03 has more pins than units"):
            allocate(inputs, solver=solver)
        return
    result = allocate(inputs, solver=solver)
    assert result.sound
    assert [
        {"code": s.code, "eligible": s.eligible, "selected": s.seats} for s in result.ledger
    ] == expected["categories"]
    assert result.closed_at == {
        (w["centre"], w["type"], day(w["arrival"])): w["closed_at"] for w in expected["weeks"]
    }
    assert result.weeks_with_a_spare == result.solver.objective == expected["weeks_with_a_spare"]
    assert {
        v.entry.member_number: {
            "member_number": v.entry.member_number,
            "category": v.entry.category,
            "outcome": v.outcome,
            "reason": v.reason,
            "rank": v.rank,
            "turn": v.turn,
            "wish": v.wish,
            "centre": v.week and v.week[0],
            "type": v.week and v.week[1],
        }
        for v in result.verdicts
    } == {decision["member_number"]: decision for decision in expected["decisions"]}
