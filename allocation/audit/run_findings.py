"""The findings that derive from a run alone, and so are worked out once."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import Count
from django.utils.translation import gettext as _

from allocation.audit.late_edits import late_edits, undone
from allocation.audit.reworking import Outcomes, StayReplay, SubsidyReplay, differing
from allocation.engine import Entry, Inputs, Refused
from allocation.engine.data import Score
from allocation.engine.field import Field, draw_up
from allocation.engine.forecast import forecast
from allocation.engine.stays.field import StayField
from allocation.models import Request, Run, Scoring, Surplus
from members.jobs.packed import Packed
from members.jobs.progress import reached
from members.models import MaritalStatus

AGE_BANDS = {0: "< 30", 30: "30–39", 40: "40–49", 50: "50–59", 60: "60+"}
Effects = list[tuple[bool, int]]  # whether the member's own outcome would differ, and how many


def replay_class(run: Run) -> type[StayReplay | SubsidyReplay]:
    return StayReplay if run.of_stays else SubsidyReplay


def findings_of(run: Run) -> dict[str, Any]:
    try:
        replay = replay_class(run)(run)
    except Refused:
        return {"unreadable": True}
    outcomes, edits = replay.outcomes(), late_edits(run)
    reached(30)
    before = undone(run, replay.inputs.entries, edits)
    moved = differing(outcomes, replay.outcomes(before)) if before else set()
    before.sort(key=lambda entry: entry.member_number not in moved)
    counts = dict(run.decisions.values_list("request_source").annotate(Count("pk")))
    found = {
        "moved": len(moved),
        "edited": Packed((e, [edit.number for edit in edits[e.member_number]]) for e in before),
        "first_effects": effects_of(replay, outcomes, before[: replay.edits_a_page]),
        "sources": [(source, counts.get(source, 0)) for source in Request.Source],
        "rates": rates(replay.field, set(outcomes)),
    }
    reached(55)
    if isinstance(replay, StayReplay):
        return found | {"alternatives": _stay_alternatives(replay, outcomes)}
    return found | {"alternatives": alternatives(replay.inputs, set(outcomes))}


def effects_of(
    replay: StayReplay | SubsidyReplay, outcomes: Outcomes, entries: Sequence[Entry]
) -> Effects:
    """Of taking back each member's edits alone."""
    alone = ((entry, differing(outcomes, replay.outcomes([entry]))) for entry in entries)
    return [(entry.member_number in others, len(others)) for entry, others in alone]


def _stay_alternatives(replay: StayReplay, outcomes: Outcomes) -> list[tuple[str, object, int]]:
    rules = replay.inputs.rules
    others: list[tuple[Any, Any]] = [each for each in Scoring.choices if each[0] != rules.scoring]
    tried = ((label, replay.under(replace(rules, scoring=value))) for value, label in others)
    return [(_("scoring scheme"), label, len(differing(outcomes, each))) for label, each in tried]


def _selection(field: Field) -> set[str]:
    return {entry.member_number for entry in forecast(field)}


def rates(field: Field | StayField, chosen: set[str]) -> list[tuple[str, list[tuple[Any, ...]]]]:
    def table(
        labels: dict[Any, Any], group: Callable[[Entry, Score], Any]
    ) -> list[tuple[Any, ...]]:
        asked = Counter(group(*pair) for pair in field.ranked)
        won = Counter(group(*pair) for pair in field.ranked if pair[0].member_number in chosen)
        return [(labels[k], asked[k], won[k], 100 * won[k] / asked[k]) for k in labels if asked[k]]

    rules = field.rules if isinstance(field, Field) else field.inputs.rules
    codes = {code: code for code, _share in rules.shares}
    return [
        (_("Category"), table(codes, lambda entry, _score: entry.category)),
        (_("Age"), table(AGE_BANDS, lambda _entry, s: max(b for b in AGE_BANDS if b <= s.age))),
        (_("Family situation"), table(dict(MaritalStatus.choices), lambda e, _s: e.marital_status)),
    ]


def alternatives(inputs: Inputs, chosen: set[str]) -> list[tuple[str, object, int | None]]:
    """How many outcomes each other rule would change. None where the pins would not fit it."""
    found: list[tuple[str, object, int | None]] = []
    for name, title, choices in (
        ("scoring", _("scoring scheme"), Scoring.choices),
        ("surplus", _("surplus rule"), Surplus.choices),
    ):
        for value, label in choices:
            if value == getattr(inputs.rules, name):
                continue
            change: dict[str, Any] = {name: value}
            try:
                other = draw_up(replace(inputs, rules=replace(inputs.rules, **change)))
                found.append((title, label, len(chosen ^ _selection(other))))
            except Refused:
                found.append((title, label, None))
    return found
