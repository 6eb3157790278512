"""Everything in a run that a person decided: pins, exclusions, ended awards, appeals."""

from datetime import datetime
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse

from allocation.engine import Refused
from allocation.engine.field import draw_up
from allocation.engine.forecast import displaced
from allocation.models import Award, Run
from allocation.pages.auditor.frame import decisions_of, paged, run_frame, sound_run
from allocation.results.facts import in_words
from allocation.results.inputs import frozen_inputs
from members.models import Subject, TrailEntry


def page(request: HttpRequest, pk: int) -> HttpResponse:
    run = sound_run(pk)
    ended = run.awards.filter(status__in=(Award.Status.GIVEN_UP, Award.Status.REVOKED))
    promoted = run.awards.filter(promoted=True)
    appeals = paged(request, "appeals", run.season.appeals.select_related("member").order_by("pk"))
    excluding = TrailEntry.objects.filter(
        member_number=OuterRef("member_number"),
        subject=Subject.REQUEST,
        season_year=run.rules.year,
        at__lte=run.started_at,
        payload__contains='"exclusion_reason":',
    )
    exclusions = run.decisions.filter(excluded=True).annotate(
        author=Subquery(excluding.values("actor")[:1])
    )
    return run_frame(
        request,
        run,
        "interventions",
        pins=_pins(run),
        exclusions=paged(request, "exclusions", exclusions.order_by("position")),
        ended=paged(request, "ended", ended.select_related("member").order_by("ended_at", "pk")),
        promoted=paged(request, "promoted", promoted.select_related("member").order_by("pk")),
        passed=paged(request, "passed", run.passed_over.select_related("decision").order_by("pk")),
        appeals=appeals,
        appeal_rows=[
            (a, in_words(a.fact, a.recorded_value), in_words(a.fact, a.claimed_value))
            for a in appeals
        ],
    )


def _pins(run: Run) -> list[dict[str, Any]]:
    if not run.frozen_pins:
        return []
    try:
        out = {n: e.member_number for n, e in displaced(draw_up(frozen_inputs(run))).items() if e}
    except Refused:  # only if the stored inputs were altered; the bundle's check names how
        out = {}
    pinned = (pin["member_number"] for pin in run.frozen_pins)
    decisions = decisions_of(run, (*pinned, *out.values()))
    return [
        pin
        | {
            "created_at": datetime.fromisoformat(pin["created_at"]),
            "decision": decisions.get(pin["member_number"]),
            "displaced": decisions.get(out.get(pin["member_number"]) or ""),
        }
        for pin in run.frozen_pins
    ]
