"""A member's published decision beside that of the last member selected."""

from dataclasses import dataclass, replace

from allocation.engine import Entry, Rules
from allocation.engine.scoring import deciding_criterion, key_of, score
from allocation.models import Decision, Outcome, Run
from allocation.models.seat_table import LedgerLine

# With fewer than this, colleagues could tell who "the last member selected" is.
FEWEST_ELIGIBLE, FEWEST_SELECTED = 10, 5


@dataclass(frozen=True)
class Comparison:
    """All that a member learns of anyone else. The other's facts never leave this module."""

    last_is_me: bool = False
    elsewhere: bool = False  # the last seat within reach went to another category
    withheld: bool = False
    criterion: str | None = None  # as `deciding_criterion` names it
    gap_millionths: int | None = None  # between the two scores as they are shown
    largest_part: int | None = None  # 0 to 4: where the leader gained most
    one_more_year: bool | None = None  # for a waiting member: would it have been enough?


def too_small(line: LedgerLine) -> bool:
    return line.eligible < FEWEST_ELIGIBLE or line.selected - line.pins < FEWEST_SELECTED


def compare(decision: Decision) -> Comparison | None:
    """None for a member who was pinned or not eligible, or who had no seat within reach."""
    if decision.outcome not in (Outcome.SELECTED, Outcome.WAITING):
        return None
    run, rules, mine = decision.run, decision.run.rules, decision.entry
    last = _last_selected(decision)
    if last is None:
        return None
    if last.pk == decision.pk:
        return Comparison(last_is_me=True)
    theirs = last.entry
    found = Comparison(elsewhere=last.category != decision.category)
    if decision.outcome == Outcome.WAITING:
        # Seats do not depend on scores, so passing this one member is all that it takes.
        enough = key_of(with_one_more_year(mine, rules), rules) < key_of(theirs, rules)
        found = replace(found, one_more_year=enough)
    if too_small(run.ledger_line(last.category)):
        return replace(found, withheld=True)
    found = replace(found, criterion=deciding_criterion(mine, theirs, rules))
    if found.criterion != "score":
        return found
    leader, other = (mine, theirs) if decision.position < last.position else (theirs, mine)
    gains = [a - b for a, b in zip(_parts(leader, rules), _parts(other, rules), strict=True)]
    gap = abs((decision.score_millionths or 0) - (last.score_millionths or 0))
    return replace(found, gap_millionths=gap, largest_part=gains.index(max(gains)))


def above_cutoff(run: Run, entry: Entry) -> bool:
    """Whether facts that an appeal corrected would have been selected by the published run."""
    own = {line for line in run.ledger if line.code == entry.category}
    if any(line.selected < line.quota and not line.waiting for line in own):
        return True
    last = _last_of(run, own.union(_open_seat_takers(run)))
    return last is not None and key_of(entry, run.rules) < key_of(last.entry, run.rules)


def with_one_more_year(entry: Entry, rules: Rules) -> Entry:
    return replace(entry, last_benefit_year=rules.year - score(entry, rules).years_waited - 1)


def _open_seat_takers(run: Run) -> list[LedgerLine]:
    """Under `merit`, the categories that won seats for which every category competed."""
    if run.rules.surplus != "merit":
        return []
    return [x for x in run.ledger if x.selected > max(min(x.quota, x.eligible), x.pins)]


def _last_selected(decision: Decision) -> Decision | None:
    """The worst-ranked holder of a seat that this member competed for."""
    run = decision.run
    lines = {run.ledger_line(decision.category)}
    if decision.outcome == Outcome.WAITING:
        lines.update(_open_seat_takers(run))
    return _last_of(run, lines)


def _last_of(run: Run, lines: set[LedgerLine]) -> Decision | None:
    lasts = [
        run.decisions.get(category=line.code, rank=line.cutoff_rank)
        for line in lines
        if line.cutoff_rank
    ]
    return max(lasts, key=lambda last: last.position, default=None)


def _parts(entry: Entry, rules: Rules) -> list[int]:
    """The five parts over their common denominator."""
    scored = score(entry, rules)
    return [
        *(points * scored.denominator for points in (scored.w1, scored.w2, scored.w3)),
        scored.capped_age * (rules.closes - rules.opens),
        scored.seconds_early * rules.age_cap,
    ]
