"""What can be done once stays are published: book, or keep waiting. Staff use it too."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from allocation.actions.stays.booking import book, keep_waiting
from allocation.models import Run, Week
from allocation.results.holders import held
from allocation.results.stays.units import bookable, booking_blockers
from members.admin.pages import actor_of
from members.base.refusal import Refusal
from members.models import Member


def free_units(run: Run, member: Member) -> list[dict[str, Any]]:
    """Empty for a member who may not book. The price is the one that booking would charge."""
    if booking_blockers(run, member):
        return []
    category = run.category_ids.get(run.places.get(decision__member=member).category)
    weeks = bookable(run, member).order_by("residence__centre__name", "residence", "arrival")
    return [{"week": week, "price": week.price_for(category)} for week in weeks]


def book_posted(request: HttpRequest, run: Run, member: Member) -> bool:
    typed = request.POST.get("week", "")
    weeks = Week.objects.filter(residence__season=run.season_id)
    week = weeks.filter(pk=int(typed)).first() if typed.isdecimal() and len(typed) < 16 else None
    try:
        if week is None:
            raise Refusal(_("Choose one week."))
        book(week=week, member=member, actor=actor_of(request))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return False
    return True


def keep_waiting_posted(request: HttpRequest, run: Run, member: Member) -> None:
    try:
        if (award := held(run).filter(member=member).first()) is None:
            raise Refusal(_("This award has already ended."))
        wanted = request.POST["better"] == "yes"
        keep_waiting(award=award, wanted=wanted, actor=actor_of(request))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Saved."))
