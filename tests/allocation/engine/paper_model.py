"""The paper's own model: one binary for each member and subsidy (its equations 2 and 4 to 9)."""

import tempfile
from itertools import pairwise

import pulp

from allocation.engine.field import draw_up
from allocation.engine.program import backend


def solve_paper_model(inputs):
    """The selected member numbers. Ordering rows join neighbours only, which implies the rest."""
    field, rules = draw_up(inputs), inputs.rules
    members = [entry for entry, _ in field.ranked]
    subsidies = range(1, rules.subsidies + 1)
    if not members or not subsidies:
        return set()
    problem = pulp.LpProblem("paper", pulp.LpMaximize)
    x = {
        (m, b): problem.add_variable(f"x_{m}_{b}", cat="Binary")
        for m in range(len(members))
        for b in subsidies
    }
    gets = [pulp.lpSum(x[m, b] for b in subsidies) for m in range(len(members))]
    problem += pulp.lpSum((len(members) - m) * got for m, got in enumerate(gets))
    for got in gets:
        problem += got <= 1
    for b in subsidies:
        problem += pulp.lpSum(x[m, b] for m in range(len(members))) <= 1
    problem += pulp.lpSum(gets) <= rules.subsidies
    for line in field.ledger:
        own = [m for m, entry in enumerate(members) if entry.category == line.code]
        if own:
            taken = pulp.lpSum(gets[m] for m in own)
            problem += taken >= line.seats if rules.surplus == "merit" else taken <= line.seats
        for better, worse in pairwise(m for m in own if members[m].member_number not in field.pins):
            problem += gets[worse] <= gets[better]
    for m, entry in enumerate(members):
        if entry.member_number in field.pins:
            number = field.pins[entry.member_number]
            problem += (x[m, number] if number else gets[m]) == 1
    with tempfile.TemporaryDirectory() as folder:
        problem.solve(backend("cbc", 3600, folder))
    assert problem.sol_status == pulp.LpSolutionOptimal
    return {
        entry.member_number for entry, got in zip(members, gets, strict=True) if got.value() > 0.5
    }
