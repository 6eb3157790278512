"""A member's published decision beside that of the last member selected."""

from dataclasses import dataclass, replace

from allocation.engine import Entry, Rules
from allocation.engine.criteria import BUILT_IN, criteria_of
from allocation.engine.criteria.worths import Worths
from allocation.engine.eligibility import meets_conditions_with
from allocation.engine.scoring import (
    deciding_criterion,
    key_of,
    level_names,
    millionths,
    order_key,
    score,
    scores,
)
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
    largest_part: int | None = None  # the term in which the leader gained most, from 0
    one_more_year: bool | None = None  # for a waiting member: would it have been enough?
    personal: bool = False  # it is withheld because it would tell of the other's own facts
    level: int | None = None  # the one that decided, from 0; none for a tie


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
    few, open_levels = too_small(run.ledger_line(last.category)), _open_levels(rules)
    names = level_names(rules)
    if decision.outcome == Outcome.WAITING and not (few and open_levels < len(names)):
        found = replace(found, one_more_year=_one_more_year(mine, theirs, rules))
    if few:
        return replace(found, withheld=True)
    criterion = deciding_criterion(mine, theirs, rules)
    level = names.index(criterion) if criterion in names else None
    # To name a level, or a tie, also says that the two were equal in every level before it.
    if open_levels < (len(names) if level is None else level + 1):
        return replace(found, withheld=True, personal=True)
    found = replace(found, criterion=criterion, level=level)
    if level is None:
        return found
    leader, other = (mine, theirs) if decision.position < last.position else (theirs, mine)
    worths = Worths([leader, other], rules)
    terms = worths.criteria.levels[level]
    gains = [ahead - behind for ahead, behind in map(worths.of, terms)]
    ahead, behind = (millionths(total, worths.denominator) for total in worths.total(terms))
    return replace(found, gap_millionths=ahead - behind, largest_part=gains.index(max(gains)))


def _open_levels(rules: Rules) -> int:
    """How many levels come before the first that uses one of the register's own facts."""
    levels = criteria_of(rules).levels
    for count, terms in enumerate(levels):
        if any(fact.own for term in terms for fact in term.facts):
            return count
    return len(levels)


def shown_cutoff(run: Run, line: LedgerLine) -> str | None:
    """The cut-off score, where members may see it."""
    return None if too_small(line) or not _open_levels(run.rules) else line.cutoff_score


def waiting_counts(rules: Rules) -> bool:
    """Whether years waited play any part in the order."""
    used = (fact for terms in criteria_of(rules).levels for term in terms for fact in term.facts)
    return BUILT_IN["years_waited"] in used


def _one_more_year(mine: Entry, theirs: Entry, rules: Rules) -> bool:
    """Seats do not depend on scores, so passing this one member is all that it takes."""
    assumed = {"years_waited": score(mine, rules).years_waited + 1}
    (scored,) = scores([mine], rules, assumed)
    ahead = order_key(mine, scored, rules) < key_of(theirs, rules)
    return ahead and meets_conditions_with(mine, rules, assumed)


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
