"""Things for an auditor to look at. None of them is a fault in itself."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from allocation.audit import watch_list
from allocation.audit.late_edits import late_changes, late_edits, undone
from allocation.engine import Entry, Inputs, Refused
from allocation.engine.data import Score
from allocation.engine.field import Field, draw_up
from allocation.engine.forecast import forecast
from allocation.engine.stays.field import StayField
from allocation.models import Award, Outcome, Request, Run, Scoring, Surplus
from allocation.pages.auditor.frame import decisions_of, paged, run_frame, sound_run
from allocation.pages.auditor.replays import Outcomes, StayReplay, SubsidyReplay, differing
from members.accounts.names import MEMBER_PREFIX
from members.models import MaritalStatus, Subject, TrailEntry, Verb

AGE_BANDS = {0: "< 30", 30: "30–39", 40: "40–49", 50: "50–59", 60: "60+"}


def page(request: HttpRequest, pk: int) -> HttpResponse:
    run = sound_run(pk)
    try:
        replay = StayReplay(run) if run.of_stays else SubsidyReplay(run)
    except Refused:
        return run_frame(request, run, "findings", unreadable=True)
    outcomes = replay.outcomes()
    if isinstance(replay, StayReplay):
        own = _of_stays(request, run, replay, outcomes)
    else:
        own = {"alternatives": alternatives(replay.inputs, set(outcomes))}
    return run_frame(
        request,
        run,
        "findings",
        **_edits(request, run, replay, outcomes),
        **_times(request, run),
        **_repeats(request, run, "winners", *_winners(run)),
        **_repeats(request, run, "losers", *_turned_down(run)),
        watched=[(key, title, paged(request, key, rows, 10)) for key, title, rows in _watched(run)],
        rates=rates(replay.field, set(outcomes)),
        **own,
    )


def _watched(run: Run) -> list[tuple[str, str, Any]]:
    return [
        ("rules", _("Rules changed after opening"), watch_list.rules_changed(run)),
        ("passed", _("Members passed over"), watch_list.passed_over(run)),
        ("resets", _("Acts soon after a reset by staff"), watch_list.acts_after_reset(run)),
        ("banks", _("Bank accounts changed after publication"), watch_list.accounts_changed(run)),
    ]


def _of_stays(
    request: HttpRequest, run: Run, replay: StayReplay, outcomes: Outcomes
) -> dict[str, Any]:
    rules = replay.inputs.rules
    others: list[tuple[Any, Any]] = [each for each in Scoring.choices if each[0] != rules.scoring]
    return {
        "late_wishes": paged(request, "wishes", late_changes(run, Subject.WISHES), 10),
        "late_weeks": paged(request, "weeks", late_changes(run, Subject.WEEK), 10),
        "alternatives": [
            (
                _("scoring scheme"),
                label,
                len(differing(outcomes, replay.under(replace(rules, scoring=value)))),
            )
            for value, label in others
        ],
    }


def _selection(field: Field) -> set[str]:
    return {entry.member_number for entry in forecast(field)}


def _edits(
    request: HttpRequest, run: Run, replay: SubsidyReplay | StayReplay, outcomes: Outcomes
) -> dict[str, Any]:
    edits = late_edits(run)
    before = undone(run, replay.inputs.entries, edits)
    moved = differing(outcomes, replay.outcomes(before)) if before else set()
    before.sort(key=lambda entry: entry.member_number not in moved)
    shown = paged(request, "edits", before, replay.edits_a_page)
    decisions = decisions_of(run, (entry.member_number for entry in shown))
    rows = []
    for entry in shown:
        number, alone = entry.member_number, differing(outcomes, replay.outcomes([entry]))
        rows.append((decisions[number], edits[number], number in alone, len(alone)))
    return {"edits": shown, "edit_rows": rows, "moved": len(moved)}


def _times(request: HttpRequest, run: Run) -> dict[str, Any]:
    counts = dict(run.decisions.values_list("request_source").annotate(Count("pk")))
    altered = TrailEntry.objects.filter(
        subject=Subject.REQUEST,
        verb=Verb.CHANGED,
        season_year=run.rules.year,
        payload__contains='"submitted_at":',
    ).exclude(actor__startswith=MEMBER_PREFIX)
    return {
        "sources": [(source, counts.get(source, 0)) for source in Request.Source],
        "altered": paged(request, "times", altered),
    }


def _repeats(
    request: HttpRequest, run: Run, name: str, now: set[int], before: Counter[int]
) -> dict[str, Any]:
    """Of the members in `now`, those who were there before, with how many seasons in all."""
    shown = paged(request, name, sorted(now & before.keys(), key=lambda m: (-before[m], m)))
    decisions = {d.member_id: d for d in run.decisions.filter(member__in=list(shown))}
    return {name: shown, f"{name}_rows": [(decisions[m], before[m] + 1) for m in shown]}


def _winners(run: Run) -> tuple[set[int], Counter[int]]:
    now = run.decisions.filter(subsidy_number__isnull=False)
    before = Award.objects.filter(status=Award.Status.HELD, season__year__lt=run.rules.year)
    return _members(now), Counter(before.values_list("member", flat=True))


def _turned_down(run: Run) -> tuple[set[int], Counter[int]]:
    def left_waiting(each: Run) -> set[int]:
        return _members(each.decisions.filter(outcome=Outcome.WAITING)) - _members(
            each.awards.all()
        )

    earlier = Run.objects.filter(status=Run.Status.PUBLISHED, season__year__lt=run.rules.year)
    return left_waiting(run), Counter(member for each in earlier for member in left_waiting(each))


def _members(rows: QuerySet[Any]) -> set[int]:
    return set(rows.values_list("member", flat=True))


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
