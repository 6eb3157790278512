"""The integer program that gives each promise a week, leaving a spare unit in most weeks.

Members with the same weeks to choose from are alike, so they form a group: `x3_7` counts the
members of group 3 who get week 7, and `spare7` says that week 7 keeps a unit. Weeks are numbered
in the order of their keys, so row order plays no part and users' text never reaches a solver.
"""

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import repeat
from math import inf

from allocation.engine.data import SolverReport
from allocation.engine.solver import (
    AT_MOST,
    EXACTLY,
    PLAIN_CBC,
    Problem,
    Variable,
    add_row,
    maximise,
    new_problem,
    report,
    run,
    usable,
)
from allocation.engine.stays.data import Forecast, WeekKey
from allocation.engine.stays.field import StayField

# Residences share no row, and a solver's time grows faster than its program. So a large season
# is solved in parts of about this many variables.
PART_SIZE = 2000


@dataclass(frozen=True, slots=True)
class Part:
    units: dict[int, int]  # by week number
    groups: dict[tuple[int, ...], list[str]]  # week numbers to members, in turn order


def parts(field: StayField, promised: Forecast, size: float = inf) -> Iterator[Part]:
    """Splits the program into parts of whole residences, each of about `size` variables."""
    groups = _groups(field, promised)
    part, variables = Part({}, {}), 0
    residences: dict[tuple[str, str], dict[int, int]] = {}
    for number, ((centre, kind, _arrival), count) in enumerate(field.units.items(), 1):
        units = residences.setdefault((centre, kind), {})
        if count:
            units[number] = count
    for place, units in residences.items():
        if variables >= size:
            yield part
            part, variables = Part({}, {}), 0
        own = groups.get(place, {})
        part.units.update(units)
        part.groups.update(own)
        variables += len(units) + sum(map(len, own))
    yield part


def _groups(
    field: StayField, promised: Forecast
) -> dict[tuple[str, str], dict[tuple[int, ...], list[str]]]:
    """A member can only get those of their weeks that closed last, or never.

    The weeks that closed sooner were by then filled by members with nowhere else to go.
    """
    numbers = {key: number for number, key in enumerate(field.units, 1)}
    closed: dict[int, float] = {}  # This has each week's closing turn, by the week's number.
    for key, number in numbers.items():
        turn = promised.closed_at.get(key)
        closed[number] = inf if turn is None else turn
    groups: dict[tuple[str, str], dict[tuple[int, ...], list[str]]] = {}
    for member, number in promised.promises.items():
        wish = field.inputs.wishes[member][number - 1]
        ticked = sorted({numbers[wish.centre, wish.type, arrival] for arrival in wish.arrivals})
        last = max(closed[week] for week in ticked)
        weeks = tuple(week for week in ticked if closed[week] == last)
        groups.setdefault((wish.centre, wish.type), {}).setdefault(weeks, []).append(member)
    return groups


def build(part: Part) -> tuple[Problem, list[list[Variable]]]:
    """The program, and each group's variables in the order of its weeks."""
    problem = new_problem("resort_stays")
    spares = {week: problem.add_variable(f"spare{week}", cat="Binary") for week in part.units}
    maximise(problem, zip(spares.values(), repeat(1)))
    taken = {week: [(spare, 1)] for week, spare in spares.items()}
    x = []
    for group, (weeks, members) in enumerate(part.groups.items(), 1):
        own = [problem.add_variable(f"x{group}_{w}", 0, len(members), "Integer") for w in weeks]
        add_row(problem, f"promises_{group}", [(v, 1) for v in own], EXACTLY, len(members))
        for week, variable in zip(weeks, own, strict=True):
            taken[week].append((variable, 1))
        x.append(own)
    for week, terms in taken.items():
        add_row(problem, f"units_{week}", terms, AT_MOST, part.units[week])
    return problem, x


def solve(
    field: StayField, promised: Forecast, solver: str, time_limit: float
) -> tuple[Mapping[str, WeekKey], SolverReport]:
    """Each promised member's week, and what the solver said."""
    started, solver = time.perf_counter(), usable(solver)
    keys = dict(enumerate(field.units, 1))
    given: dict[str, WeekKey] = {}
    status, objective, variables, constraints = "optimal", 0, 0, 0
    for part in parts(field, promised, PART_SIZE):
        if not part.units:
            continue
        problem, x = build(part)
        variables += len(part.units) + sum(map(len, x))
        constraints += problem.numConstraints()
        left = time_limit - (time.perf_counter() - started)
        status = run(problem, solver, left, PLAIN_CBC) if left > 0 else "not_proved"
        if status != "optimal":
            break
        objective += sum(round(spare.varValue or 0) for spare in problem.objective)
        for (weeks, members), own in zip(part.groups.items(), x, strict=True):
            # An answer with too few weeks leaves members without one, for the checker to name.
            for member, week in zip(members, _dealt(weeks, own), strict=False):
                given[member] = keys[week]
    return given, report(solver, status, objective, started, variables, constraints)


def _dealt(weeks: Iterable[int], counts: Iterable[Variable]) -> Iterator[int]:
    """Yields each week once for every member of the group whom the solver put in it."""
    for week, count in zip(weeks, counts, strict=True):
        yield from repeat(week, round(count.varValue or 0))
