"""At the desk: a member's paper wishes and, once stays are published, their choices."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from allocation.actions.stays import booking, wishes
from allocation.models import Request, Run
from allocation.pages.member.stay_steps import book_posted, free_units, keep_waiting_posted
from allocation.pages.member.wish_steps import wish_steps
from allocation.results import award_life as life
from allocation.results.holders import held
from allocation.results.stays.units import booking_blockers
from allocation.wording.stays.headlines import week_facts
from members.admin.pages import actor_of, url
from members.base.roles import require
from members.models import Service


@permission_required(wishes.PERMISSION, raise_exception=True)
def wishes_page(request: HttpRequest, pk: int) -> HttpResponse:
    sent = get_object_or_404(Request, pk=pk)
    frame = admin.site.each_context(request) | {
        "frame": "portal/desk_page.html",
        "desk": True,
        "sent": sent,
        "leave": url("allocation_request_changelist", season=sent.season.key),
    }
    run = sent.season.published_run(Service.RESORT)
    if run and sent.service == run.service:
        return _published(request, sent, run, frame)
    if blockers := wishes.wish_blockers(sent):
        return render(request, "portal/desk.html", frame | {"blockers": blockers})
    return wish_steps(request, sent, frame)


def _published(request: HttpRequest, sent: Request, run: Run, frame: Any) -> HttpResponse:
    require(actor_of(request), booking.PERMISSION)
    if request.method == "POST":
        act = keep_waiting_posted if "better" in request.POST else book_posted
        act(request, run, sent.member)
        return redirect(request.path)
    stay = held(run).filter(member=sent.member).first()
    if stay and stay.week:
        frame["facts"] = week_facts(stay.week)
        if life.WAIT_FOR_BETTER.is_open(life.Situation(stay), actor_of(request)):
            frame["could_move"] = stay
    else:
        frame["blockers"] = booking_blockers(run, sent.member)
        frame["free"] = free_units(run, sent.member)
    return render(request, "portal/desk.html", frame | {"wishes": sent.wishes.all()})
