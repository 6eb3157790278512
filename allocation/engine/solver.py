"""Builds and runs either service's program. This is the only module that imports PuLP."""

import re
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TypeAlias

import pulp

from allocation.engine.data import SolverReport

Problem: TypeAlias = pulp.LpProblem
Variable: TypeAlias = pulp.LpVariable
AT_MOST, AT_LEAST, EXACTLY = pulp.LpConstraintLE, pulp.LpConstraintGE, pulp.LpConstraintEQ
GRACE_SECONDS = 5
# The relaxation of either program already has a whole optimum, so CBC's aids only cost time.
PLAIN_CBC = ("-preprocess", "off", "-heuristics", "off", "-cuts", "off")
STATUSES = {pulp.LpSolutionOptimal: "optimal", pulp.LpSolutionInfeasible: "infeasible"}


def new_problem(name: str) -> Problem:
    return pulp.LpProblem(name, pulp.LpMaximize)


def maximise(problem: Problem, terms: Iterable[tuple[Variable, int]]) -> None:
    problem.setObjective(pulp.LpAffineExpression(terms))


def add_row(
    problem: Problem, name: str, terms: list[tuple[Variable, int]], sense: int, bound: int
) -> None:
    if terms:
        problem.addConstraint(pulp.LpConstraint(terms, sense, name, bound))


def as_text(problem: Problem) -> str:
    """The program in the LP format that any solver reads."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.lp")
        problem.writeLP(str(path))
        return path.read_text()


def run(problem: Problem, solver: str, time_limit: float, cbc_flags: Sequence[str] = ()) -> str:
    """Leaves the answer in the variables, and gives a `SolverReport.status`."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            problem.solve(backend(solver, time_limit, folder, cbc_flags))
        except subprocess.TimeoutExpired:
            return "not_proved"
        except (pulp.PulpSolverError, subprocess.CalledProcessError, OSError):
            return "crashed"
    # On a time limit `status` still says Optimal; `sol_status` does not.
    return STATUSES.get(problem.sol_status, "not_proved")


def usable(solver: str) -> str:
    """HiGHS stands in where PuLP's CBC cannot start: its macOS build is for Intel only.

    A path is the administrator's own choice, so nothing stands in for it.
    """
    if solver == "cbc" and _banner(_cbc_path(solver)) is None and solver_version("highs"):
        return "highs"
    return solver


class BoundedCbc(pulp.COIN_CMD):
    """PuLP waits for CBC without end, and CBC looks at the clock only between its steps."""

    def actualSolve(self, lp: pulp.LpProblem, **options: object) -> int:
        model, answer = (str(Path(self.tmpDir, name)) for name in ("model.mps", "answer"))
        *names, _objective = lp.writeMPS(model, rename=1)
        command = [self.path, model, "-max", "-sec", str(self.timeLimit), "-ratio", "0"]
        command += ["-timeMode", "elapsed", *self.options, "-solve", "-solution", answer]
        wait = self.timeLimit + GRACE_SECONDS
        subprocess.run(command, input=b"", capture_output=True, check=True, timeout=wait)
        status, values, *_duals, proof = self.readsol_MPS(answer, lp, *names)
        lp.assignVarsVals(values)
        lp.assignStatus(status, proof)
        return int(status)


def backend(
    solver: str, time_limit: float, folder: str, cbc_flags: Sequence[str] = ()
) -> pulp.LpSolver:
    """`solver` is `cbc` (PuLP's own), `highs`, or the path of a CBC program."""
    if solver == "highs":
        return pulp.HiGHS(msg=False, gapRel=0, gapAbs=0, timeLimit=time_limit)
    command = BoundedCbc(
        path=_cbc_path(solver), msg=False, timeLimit=time_limit, options=list(cbc_flags)
    )
    command.tmpDir = folder
    return command


def _cbc_path(solver: str) -> str:
    return str(pulp.PULP_CBC_CMD.pulp_cbc_path) if solver == "cbc" else solver


def report(
    solver: str, status: str, objective: int, started: float, variables: int, constraints: int
) -> SolverReport:
    """`started` is a reading of `time.perf_counter`."""
    seconds = time.perf_counter() - started
    proved = objective if status == "optimal" else None
    name, version = solver_name(solver), solver_version(solver)
    return SolverReport(name, version, status, proved, seconds, variables, constraints)


def solver_name(solver: str) -> str:
    return "HiGHS" if solver == "highs" else "CBC"


def solver_version(solver: str) -> str:
    if solver == "highs":
        try:
            return metadata.version("highspy")
        except metadata.PackageNotFoundError:
            return ""
    found = re.search(r"Version: (\S+)", _banner(_cbc_path(solver)) or "")
    return found[1] if found else ""


@cache
def _banner(path: str) -> str | None:
    """What a CBC program says when it starts, or None if it cannot."""
    try:
        return subprocess.run(
            [path, "-quit"], capture_output=True, text=True, timeout=10, check=True
        ).stdout
    except subprocess.TimeoutExpired:
        return ""  # A timeout shows that the machine is busy, not that the solver is broken.
    except (OSError, subprocess.CalledProcessError):
        return None
