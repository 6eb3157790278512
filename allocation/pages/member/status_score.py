"""The explanation on the status page, with blanks for the member's own facts and figures."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

from allocation.models import Reason
from allocation.results.standing import Standing
from allocation.wording.explanation import ConditionState, Part, Table, conditions_of, explain
from members.accounts.kept_pages import KeptPage
from members.base.formats import points


def score_values(page: KeptPage, shown: Standing) -> dict[str, Hashable]:
    """The score of an eligible request, or the conditions if one of them is not met."""
    if shown.reason == Reason.CONDITION:
        return {"conditions": _conditions(page, conditions_of(shown.entry, shown.rules))}
    if not shown.scored:
        return {}
    own = explain(shown.entry, shown.rules)
    explanation = _Explanation(
        lacking=tuple(own.lacking),
        conditions=_conditions(page, own.conditions),
        levels=tuple(_table(page, level, points) for level in own.levels),
        lot=page.blank(own.lot),
        amount=_table(page, own.amount, str) if own.amount else None,
    )
    return {
        "explanation": explanation,
        "drawn": bool(shown.rules.draw),
        "corrected": bool(shown.corrected_facts),
    }


class _Explanation(NamedTuple):
    """What `shared/score_parts.html` reads of an `Explanation`."""

    lacking: tuple[str, ...]
    conditions: tuple[ConditionState, ...]
    levels: tuple[Table, ...]
    lot: str
    amount: Table | None


def _conditions(page: KeptPage, conditions: list[ConditionState]) -> tuple[ConditionState, ...]:
    return tuple(replace(each, fact=page.blank(each.fact)) for each in conditions)


def _table(page: KeptPage, table: Table, written: Callable[[str], str]) -> Table:
    """`written` puts a figure into the reader's format, which no filter can do to a blank."""

    def figure(worth: str | None) -> str | None:
        return worth and page.blank(written(worth))

    parts = tuple(
        Part(part.code, part.title, page.blank(part.fact), part.rule, figure(part.points))
        for part in table.parts
    )
    return Table(table.caption, parts, table.total_title, figure(table.total))
