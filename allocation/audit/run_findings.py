"""The findings that derive from a run alone, and so are worked out once."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.db.models import Count
from django.utils.translation import gettext as _

from allocation.audit.late_edits import late_edits, undone
from allocation.audit.reworking import Outcomes, StayReworking, SubsidyReworking, differing
from allocation.audit.services import AUDIT
from allocation.engine import Entry, Refused
from allocation.engine.criteria import NUMBER, criteria_of
from allocation.engine.data import Score
from allocation.engine.field import Field
from allocation.engine.stays.field import StayField
from allocation.models import Request, Run
from allocation.wording.rule_sentences import Words
from members.jobs.packed import Packed
from members.jobs.progress import reached
from members.models import MaritalStatus

AGE_BANDS = {0: "< 30", 30: "30–39", 40: "40–49", 50: "50–59", 60: "60+"}
Effects = list[tuple[bool, int]]  # whether the member's own outcome would differ, and how many


def reworking_class(run: Run) -> type[StayReworking | SubsidyReworking]:
    return AUDIT[run.service].reworking


def findings_of(run: Run) -> dict[str, Any]:
    try:
        reworking = reworking_class(run)(run)
    except Refused:
        return {"unreadable": True}
    outcomes, edits = reworking.outcomes(), late_edits(run)
    reached(30)
    before = undone(run, reworking.inputs.entries, edits)
    moved = differing(outcomes, reworking.outcomes(before)) if before else set()
    before.sort(key=lambda entry: entry.member_number not in moved)
    counts = dict(run.decisions.values_list("request_source").annotate(Count("pk")))
    found = {
        "moved": len(moved),
        "edited": Packed((e, [edit.number for edit in edits[e.member_number]]) for e in before),
        "first_effects": effects_of(reworking, outcomes, before[: reworking.edits_a_page]),
        "sources": [(source, counts.get(source, 0)) for source in Request.Source],
        "rates": rates(reworking.field, set(outcomes)),
    }
    reached(55)
    return found | {"alternatives": AUDIT[run.service].alternatives(reworking, outcomes)}


def effects_of(
    replay: StayReworking | SubsidyReworking, outcomes: Outcomes, entries: Sequence[Entry]
) -> Effects:
    """Of taking back each member's edits alone."""
    alone = ((entry, differing(outcomes, replay.outcomes([entry]))) for entry in entries)
    return [(entry.member_number in others, len(others)) for entry, others in alone]


def rates(field: Field | StayField, chosen: set[str]) -> list[tuple[str, list[tuple[Any, ...]]]]:
    def table(
        labels: dict[Any, Any], group: Callable[[Entry, Score], Any]
    ) -> list[tuple[Any, ...]]:
        asked = Counter(group(*pair) for pair in field.ranked)
        won = Counter(group(*pair) for pair in field.ranked if pair[0].member_number in chosen)
        return [(labels[k], asked[k], won[k], 100 * won[k] / asked[k]) for k in labels if asked[k]]

    rules = field.rules if isinstance(field, Field) else field.inputs.rules
    codes = {code: code for code, _share in rules.shares}
    tables = [
        (_("Category"), table(codes, lambda entry, _score: entry.category)),
        (_("Age"), table(AGE_BANDS, lambda _entry, s: max(b for b in AGE_BANDS if b <= s.age))),
        (_("Family situation"), table(dict(MaritalStatus.choices), lambda e, _s: e.marital_status)),
    ]
    words = Words()
    for fact in criteria_of(rules).own_facts:
        if fact.kind != NUMBER:
            values = fact.values or (True, False)
            labels = {value: words.value(fact, value) for value in values}
            tables.append((words.fact(fact), table(labels, partial(_own_value, fact.code))))
    return tables


def _own_value(code: str, entry: Entry, _score: Score) -> object:
    return entry.facts.get(code)
