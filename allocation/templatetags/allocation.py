"""Pieces of a run that the staff, member and auditor pages all show."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.core.paginator import Page
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from allocation.engine import Entry, Rules
from allocation.models import Run, Season
from allocation.models.services import TRAITS
from allocation.results.criteria.draws import draw_of, draws_lots
from allocation.wording.budget import cost_in_words
from allocation.wording.explanation import conditions_of, explain, part_titles, rules_in_words
from allocation.wording.rule_sentences import rule_text
from allocation.wording.run_report import SOLVER_STATUSES, SURPLUS_RULES, checks_of, percent
from members.base.formats import since, until
from members.models import TrailEntry
from members.register.foundation import year_label
from members.trail.reader import Event, event_of
from members.trail.wording import changes_in_words

register = template.Library()
register.filter(percent)
register.filter("in_a_sentence", cost_in_words)


@register.filter
def label_among(record: Any, names: dict[str, str]) -> str:
    """The season's name, for a season or a balance in a list of every programme's."""
    return year_label(record.year, record.programme, names)


@register.inclusion_tag("shared/score_parts.html")
def score_parts(entry: Entry, rules: Rules, unsent: bool = False) -> dict[str, Any]:
    return {"explanation": explain(entry, rules, unsent), "drawn": bool(rules.draw)}


@register.inclusion_tag("shared/conditions.html")
def conditions(entry: Entry, rules: Rules) -> dict[str, Any]:
    return {"conditions": conditions_of(entry, rules)}


@register.inclusion_tag("shared/draw.html")
def draw_record(season: Season, anchor: str = "draw") -> dict[str, Any]:
    """The announcement and the value of a draw by lot, once they are sealed."""
    return {"draw": draw_of(season), "by_lot": draws_lots(season), "anchor": anchor}


@register.inclusion_tag("shared/ledger.html")
def seat_ledger(run: Run) -> dict[str, Any]:
    return {"run": run}


@register.inclusion_tag("shared/solver_report.html")
def solver_report(run: Run) -> dict[str, Any]:
    """A program with no variables is never handed to a solver."""
    status = SOLVER_STATUSES[run.solver_status] if run.variables else ""
    return {"run": run, "status": status, "checks": checks_of(run)}


@register.inclusion_tag("shared/rules.html")
def season_rules(rules: Rules, amount: Decimal | None = None) -> dict[str, Any]:
    return {
        "rules": rules,
        "amount": None if rules.criteria and rules.criteria.amount else amount,
        "opens": since(datetime.fromtimestamp(rules.opens, UTC)),
        "closes": until(datetime.fromtimestamp(rules.closes, UTC)),
        "parts": zip(part_titles(), rules_in_words(rules), strict=True),
        "surplus": "" if rules.one_line else SURPLUS_RULES[rules.surplus],
    }


@register.inclusion_tag("shared/rule_text.html")
def own_criteria(rules: Rules) -> dict[str, Any]:
    """A season's own criteria in sentences. It shows nothing for the paper's rule."""
    pays = TRAITS[rules.service].direction > 0
    return {"text": rules.criteria and rule_text(rules.criteria, pays, ranks=not rules.no_limit)}


@register.inclusion_tag("shared/pages.html", takes_context=True)
def page_links(
    context: template.Context, page: Page, parameter: str, anchor: str
) -> dict[str, Any]:
    def to(number: int) -> str:
        query = context["request"].GET.copy()
        query[parameter] = str(number)
        return f"?{query.urlencode()}#{anchor}"

    return {"page": page, "previous": to(page.number - 1), "next": to(page.number + 1)}


@register.inclusion_tag("shared/changes.html")
def trail_changes(entry: Event | TrailEntry) -> dict[str, Any]:
    return {
        "changes": changes_in_words(event_of(entry) if isinstance(entry, TrailEntry) else entry)
    }


@register.filter
def who(actor_name: str) -> str:
    return actor_name or _("the command line")


@register.filter
def grouped(count: int) -> str:
    return number_format(count, force_grouping=True)
