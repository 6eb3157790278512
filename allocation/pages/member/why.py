"""The published decision, explained from the run's frozen facts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.models import Decision
from allocation.models.seat_table import LedgerLine
from allocation.results.comparison import compare, too_small
from allocation.results.standing import standing_in, standings_of
from allocation.results.stays.units import wish_outcomes
from allocation.wording import reasons
from allocation.wording.headlines import headline
from members.accounts.guards import member_required
from members.models import Member


@require_safe
@member_required
def why(request: HttpRequest, member: Member, year: int) -> HttpResponse:
    standings = standings_of(member)
    standing = standing_in(standings, year)
    if standing.decision_id is None or standing.reason:
        return redirect("portal:season", year)
    decision = Decision.objects.select_related("run").get(pk=standing.decision_id, member=member)
    context = {
        "member": member,
        "standing": standing,
        "headline": headline(standing),
        "decision": decision,
        "may_appeal": standing.may_appeal(standings),
    }
    if decision.rank and standing.of_stay:
        context["line"] = decision.run.ledger_line(decision.category)
        context["outcomes"] = wish_outcomes(decision)
    elif decision.rank:  # none for a request that only an appeal made eligible
        line, found = decision.run.ledger_line(decision.category), compare(decision)
        context |= {
            "line": line,
            "cutoff_score": None if too_small(line) else line.cutoff_score,
            "picture": _picture(decision.rank, line),
            "separation": reasons.separation(decision, found),
            "one_more_year": reasons.one_more_year(decision, found),
            "seats_rule": reasons.seats_rule(decision),
        }
    return render(request, "portal/why.html", context)


def _picture(rank: int, line: LedgerLine) -> dict[str, str]:
    """Places along the category's ranking, in percent. Ranks give away nobody's facts."""
    return {
        "you": f"{100 * (rank - 0.5) / line.eligible:.2f}%",
        "cut": f"{100 * (line.cutoff_rank or 0) / line.eligible:.2f}%",
    }
