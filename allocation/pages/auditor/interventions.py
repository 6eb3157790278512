"""Everything in a run that a person decided: pins, exclusions, ended awards, appeals."""

from datetime import datetime
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse

from allocation.models import Award, Run
from allocation.pages.auditor.frame import decisions_of, paged, run_frame, sound_run
from allocation.pages.services import PAGES
from allocation.results.facts import in_words
from allocation.results.season_trail import SeasonTrail
from allocation.results.services import RESULTS
from allocation.tasks.audits import displaced_by_pins
from members.admin.pages import actor_of
from members.jobs.asking import Part, part
from members.trail.reader import events
from members.trail.types.awards import PUT_BACK_IN_LINE
from members.trail.types.seasons import REQUEST_CHANGED, REQUEST_CREATED

WHO_AND_WHERE = ("member", "week__residence__centre", "week__residence__type")


def page(request: HttpRequest, pk: int) -> HttpResponse:
    run = sound_run(pk)
    ended = run.awards.filter(status__in=(Award.Status.GIVEN_UP, Award.Status.REVOKED))
    promoted = RESULTS[run.service].moved_up(run)
    appeals = paged(request, "appeals", run.season.appeals.select_related("member").order_by("pk"))
    exclusions = paged(
        request, "exclusions", run.decisions.filter(excluded=True).order_by("position")
    )
    authors = _who_excluded(run, [decision.member_number for decision in exclusions])
    for decision in exclusions:
        decision.author = authors.get(decision.member_number)
    losses = part(displaced_by_pins, actor_of(request), run=run) if run.frozen_pins else Part()
    return run_frame(
        request,
        run,
        "interventions",
        part=losses,
        pins=_pins(run, losses.value or {}),
        exclusions=exclusions,
        ended=paged(
            request, "ended", ended.select_related(*WHO_AND_WHERE).order_by("ended_at", "pk")
        ),
        promoted=paged(request, "promoted", promoted.select_related(*WHO_AND_WHERE).order_by("pk")),
        passed=paged(request, "passed", run.passed_over.select_related("decision").order_by("pk")),
        put_back=[(each, each.new("reason")) for each in events(PUT_BACK_IN_LINE, run_id=run.pk)],
        appeals=appeals,
        appeal_rows=[
            (a, in_words(a.fact, a.recorded_value), in_words(a.fact, a.claimed_value))
            for a in appeals
        ],
        **PAGES[run.service].interventions(request, run),
    )


def _who_excluded(run: Run, numbers: list[str]) -> dict[str, str]:
    """By member number, whoever last wrote the reason before the run was made."""
    about = Q(SeasonTrail(run.season).condition, member_number__in=numbers, at__lte=run.started_at)
    written = events(REQUEST_CREATED, REQUEST_CHANGED, where=about, having="exclusion_reason")
    return {event.member_number: event.actor for event in written}


def _pins(run: Run, out: dict[str, Any]) -> list[dict[str, Any]]:
    pinned = (pin["member_number"] for pin in run.frozen_pins)
    decisions = decisions_of(run, (*pinned, *(n for own in out.values() for n, _loss in own)))
    return [
        pin
        | {
            "created_at": datetime.fromisoformat(pin["created_at"]),
            "decision": decisions.get(pin["member_number"]),
            "displaced": [
                (decisions.get(n), loss) for n, loss in out.get(pin["member_number"], ())
            ],
        }
        for pin in run.frozen_pins
    ]
