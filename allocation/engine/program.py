"""The integer program. This is the only module that imports PuLP.

Subsidies are alike, so one binary a member does the work of the paper's member × subsidy grid.
Rows are named after the paper's five families. Variables are named after a member's place in the
overall order (`x1` is the best request) and rows after a category's place, so the program
identifies nobody and users' text never reaches the solver's files.
"""

import re
import subprocess
import tempfile
import time
from functools import cache
from importlib import metadata
from itertools import pairwise
from pathlib import Path

import pulp

from allocation.engine.data import SolverReport
from allocation.engine.field import Field

AT_MOST, AT_LEAST, EXACTLY = pulp.LpConstraintLE, pulp.LpConstraintGE, pulp.LpConstraintEQ
GRACE_SECONDS = 5
STATUSES = {pulp.LpSolutionOptimal: "optimal", pulp.LpSolutionInfeasible: "infeasible"}


def contenders(field: Field) -> list[int]:
    """Places in `field.ranked` that the ordering rule and the seats do not already rule out.

    Each category also sends the first member past its reach, so that its limit has work to do.
    """
    open_seats = 0
    if field.rules.surplus == "merit":
        open_seats = field.rules.subsidies - sum(line.seats for line in field.ledger)
    room = {line.code: line.seats - line.pins + open_seats + 1 for line in field.ledger}
    places = []
    for place, (entry, _) in enumerate(field.ranked):
        if entry.member_number in field.pins:
            places.append(place)
        elif room[entry.category]:
            room[entry.category] -= 1
            places.append(place)
    return places


def build(field: Field) -> tuple[pulp.LpProblem, dict[int, pulp.LpVariable]]:
    problem = pulp.LpProblem("summer_subsidies", pulp.LpMaximize)
    x = {place: problem.add_variable(f"x{place + 1}", cat="Binary") for place in contenders(field)}

    def row(name: str, terms: list[tuple[pulp.LpVariable, int]], sense: int, bound: int) -> None:
        if terms:
            problem.addConstraint(pulp.LpConstraint(terms, sense, name, bound))

    # Any weights that keep the order give the same answer, and small whole ones are exact.
    problem.setObjective(
        pulp.LpAffineExpression(zip(x.values(), range(len(x), 0, -1), strict=True))
    )
    row("capacity", [(v, 1) for v in x.values()], AT_MOST, field.rules.subsidies)

    members: dict[str, list[pulp.LpVariable]] = {line.code: [] for line in field.ledger}
    unpinned: dict[str, list[pulp.LpVariable]] = {line.code: [] for line in field.ledger}
    for place, variable in x.items():
        entry = field.ranked[place][0]
        members[entry.category].append(variable)
        row(f"uniqueness_{variable.name}", [(variable, 1)], AT_MOST, 1)
        if entry.member_number in field.pins:
            row(f"pre_assignment_{variable.name}", [(variable, 1)], EXACTLY, 1)
        else:
            unpinned[entry.category].append(variable)

    sense = AT_LEAST if field.rules.surplus == "merit" else AT_MOST
    for index, line in enumerate(field.ledger, 1):
        row(f"proportion_{index}", [(v, 1) for v in members[line.code]], sense, line.seats)
        for better, worse in pairwise(unpinned[line.code]):
            row(f"consecutiveness_{worse.name}", [(worse, 1), (better, -1)], AT_MOST, 0)
    return problem, x


def lp_text(field: Field) -> str:
    """The program in the LP format that any solver reads."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.lp")
        build(field)[0].writeLP(str(path))
        return path.read_text()


def solve(field: Field, solver: str, time_limit: float) -> tuple[set[int], SolverReport]:
    """The chosen places in `field.ranked`, and what the solver said."""
    started = time.perf_counter()
    problem, x = build(field)
    status = "optimal"  # with nobody eligible, the empty selection is the only one
    if x:
        with tempfile.TemporaryDirectory() as folder:
            try:
                problem.solve(backend(solver, time_limit, folder))
                # On a time limit `status` still says Optimal; `sol_status` does not.
                status = STATUSES.get(problem.sol_status, "not_proved")
            except subprocess.TimeoutExpired:
                status = "not_proved"
            except (pulp.PulpSolverError, subprocess.CalledProcessError, OSError):
                status = "crashed"
    chosen = {place for place, variable in x.items() if (variable.varValue or 0) > 0.5}
    objective = sum(len(x) - i for i, place in enumerate(x) if place in chosen)
    return chosen, SolverReport(
        name="HiGHS" if solver == "highs" else "CBC",
        version=solver_version(solver),
        status=status,
        objective=objective if status == "optimal" else None,
        seconds=time.perf_counter() - started,
        variables=len(x),
        constraints=problem.numConstraints(),
    )


class BoundedCbc(pulp.COIN_CMD):
    """PuLP waits for CBC without end, and CBC looks at the clock only between its steps."""

    def actualSolve(self, lp: pulp.LpProblem, **options: object) -> int:
        model, answer = (str(Path(self.tmpDir, name)) for name in ("model.mps", "answer"))
        *names, _objective = lp.writeMPS(model, rename=1)
        command = [self.path, model, "-max", "-sec", str(self.timeLimit), "-ratio", "0"]
        command += ["-timeMode", "elapsed", "-solve", "-solution", answer]
        wait = self.timeLimit + GRACE_SECONDS
        subprocess.run(command, input=b"", capture_output=True, check=True, timeout=wait)
        status, values, *_duals, proof = self.readsol_MPS(answer, lp, *names)
        lp.assignVarsVals(values)
        lp.assignStatus(status, proof)
        return int(status)


def backend(solver: str, time_limit: float, folder: str) -> pulp.LpSolver:
    """`solver` is `cbc` (PuLP's own), `highs`, or the path of a CBC program."""
    if solver == "highs":
        return pulp.HiGHS(msg=False, gapRel=0, gapAbs=0, timeLimit=time_limit)
    command = BoundedCbc(path=_cbc_path(solver), msg=False, timeLimit=time_limit)
    command.tmpDir = folder
    return command


def _cbc_path(solver: str) -> str:
    return str(pulp.PULP_CBC_CMD.pulp_cbc_path) if solver == "cbc" else solver


@cache
def solver_version(solver: str) -> str:
    try:
        if solver == "highs":
            return metadata.version("highspy")
        banner = subprocess.run(
            [_cbc_path(solver), "-quit"], capture_output=True, text=True, timeout=10, check=False
        ).stdout
    except (OSError, subprocess.TimeoutExpired, metadata.PackageNotFoundError):
        return ""
    found = re.search(r"Version: (\S+)", banner)
    return found[1] if found else ""
