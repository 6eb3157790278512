"""Why a member was or was not selected, in plain sentences."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation.engine.criteria import criteria_of
from allocation.engine.scoring import six_decimals
from allocation.models import Decision, Outcome
from allocation.models.seat_table import LedgerLine
from allocation.results.comparison import Comparison, waiting_counts
from allocation.wording.rule_sentences import Words
from members.base.formats import points

LARGEST_PART = (
    gettext_lazy("Years waited made the largest difference."),
    gettext_lazy("Family situation made the largest difference."),
    gettext_lazy("The number of children made the largest difference."),
    gettext_lazy("Age made the largest difference."),
    gettext_lazy("The time of the request made the largest difference."),
)
CRITERIA = {
    "years_waited": gettext_lazy(
        "Years waited separated you from the last member selected: the longer wait comes first."
    ),
    "family": gettext_lazy(
        "You had waited as long as the last member selected. Family situation separated you."
    ),
    "children": gettext_lazy(
        "You were level with the last member selected on years waited and family situation. "
        "The number of children separated you."
    ),
    "age": gettext_lazy(
        "You were level with the last member selected on the first three criteria. "
        "Age separated you: the older member comes first."
    ),
    "submitted_at": gettext_lazy(
        "You were level with the last member selected on the first four criteria. "
        "The earlier request came first."
    ),
}
TIE_BREAKS = {
    "lot": gettext_lazy("The tie went to the lower lot."),
    "submitted_at": gettext_lazy("The tie went to the earlier request."),
    "employment_date": gettext_lazy(
        "The requests came in the same second, so the tie went to the earlier employment date."
    ),
    "member_number": gettext_lazy(
        "The request times and employment dates were the same too, "
        "so the tie went to the lower member number."
    ),
}
SURPLUS_RULES = {
    "proportional": gettext_lazy(
        "Seats that a category had too few requests for were shared among the others, "
        "in proportion to their quotas."
    ),
    "equal": gettext_lazy(
        "Seats that a category had too few requests for were shared among the others, "
        "in equal parts."
    ),
    "merit": gettext_lazy(
        "Seats that a category had too few requests for went to the best remaining requests, "
        "whatever their category."
    ),
}


def separation(decision: Decision, found: Comparison | None) -> list[str]:
    line = decision.run.ledger_line(decision.category)
    if decision.outcome == Outcome.PINNED:
        return [_("You were selected by a decision of the directorate, whatever your rank.")]
    sentences = _without_seats(line)
    if found is None:
        return sentences
    if found.last_is_me:
        sentences.append(_("You were the last member selected on rank in your category."))
    if decision.outcome == Outcome.SELECTED and not line.waiting:
        return [_("Every eligible request in your category was selected.")]
    if found.elsewhere:
        sentences.append(
            _("The last seat that you competed for was a spare one, and went to another category.")
        )
    if found.withheld:
        sentences += [
            _("The last member selected ranked ahead of you.")
            if decision.outcome == Outcome.WAITING
            else _("You ranked ahead of the last member selected."),
            _("We give no more detail: it would tell of another member's personal facts.")
            if found.personal
            else _("We give no more detail: among so few, it would point to one person."),
        ]
    elif found.criterion:
        sentences += _difference(decision, found, found.criterion)
    return sentences


def one_more_year(decision: Decision, found: Comparison | None) -> str:
    if decision.outcome != Outcome.WAITING or not waiting_counts(decision.run.rules):
        return ""
    if found and found.one_more_year is None:  # The answer would tell of someone's own facts.
        return ""
    if found and found.one_more_year:
        return _("One more year of waiting would have been enough this season.")
    return _("One more year of waiting would not have been enough this season.")


def seats_rule(decision: Decision) -> str:
    """How spare seats moved, in a season where some did."""
    run = decision.run
    moved = any(line.received for line in run.ledger)
    return str(SURPLUS_RULES[run.rules.surplus]) if moved else ""


def _without_seats(line: LedgerLine) -> list[str]:
    if not line.selected:
        return [_("Your category had no seat this season, so nobody in it was selected.")]
    if line.selected == line.pins:
        return [_("Every seat in your category was given by a decision of the directorate.")]
    return []


def _difference(decision: Decision, found: Comparison, criterion: str) -> list[str]:
    rules = decision.run.rules
    if rules.criteria is None and rules.scoring == "strict":
        if criterion in CRITERIA:
            return [str(CRITERIA[criterion])]
        level = _("You and the last member selected were level on all five criteria.")
        return [level, str(TIE_BREAKS[criterion])]
    levels = criteria_of(rules).levels
    if found.level is None:
        level = _("You and the last member selected had exactly the same score.")
        if len(levels) > 1:
            level = _("You and the last member selected were equal in every level.")
        return [level, str(TIE_BREAKS[criterion])]
    sentences = [_gap(decision, found.gap_millionths or 0)]
    if len(levels) > 1:
        decided = _("Level %(number)s separated you from the last member selected.")
        sentences = [decided % {"number": found.level + 1}]
    largest = found.largest_part or 0
    if rules.criteria is None:
        return [*sentences, str(LARGEST_PART[largest])]
    name = Words().name(levels[found.level][largest])
    return [*sentences, _("“%(name)s” made the largest difference.") % {"name": name}]


def _gap(decision: Decision, millionths: int) -> str:
    if not millionths:
        return _("Less than a millionth of a point separated you from the last member selected.")
    if decision.outcome == Outcome.WAITING:
        sentence = _("Your score was %(gap)s below that of the last member selected.")
    else:
        sentence = _("Your score was %(gap)s above that of the last member selected.")
    return sentence % {"gap": points(six_decimals(millionths))}
