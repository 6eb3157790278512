"""A second person confirms the bank accounts that changed after publication."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from allocation.admin.seasonal import season_in
from allocation.pages.staff.money.frame import to_list
from allocation.results.money import Wait, unpaid
from members.actions.bank import CONFIRM, cannot_confirm, confirm_account
from members.admin.pages import actor_of, form_page, posted
from members.base.rib import marked
from members.base.usernames import MEMBER_PREFIX
from members.models import Member
from members.trail.chain import exclusive
from members.trail.own_record import conflict, own_number

SHOWN = 100


@permission_required(CONFIRM, raise_exception=True)
def confirm_page(request: HttpRequest) -> HttpResponse:
    season, actor = season_in(request), actor_of(request)
    waiting = unpaid(season).filter(wait=Wait.UNCONFIRMED).values("member")
    members, own = Member.objects.filter(pk__in=waiting), own_number(actor)

    def confirm() -> str:
        ticked = [member for member in members if f"member-{member.pk}" in request.POST]
        with exclusive():
            for member in ticked:
                seen = request.POST[f"member-{member.pk}"]
                confirm_account(member=member, seen=seen, actor=actor)
        messages.success(request, _("Accounts confirmed: %(count)s.") % {"count": len(ticked)})
        return to_list(season).url

    rows = [
        {
            "member": member,
            "seen": marked(member.rib),
            "by_member": member.rib_changed_by.startswith(MEMBER_PREFIX),
            "cannot": conflict() if member.member_number == own else cannot_confirm(member, actor),
        }
        for member in members.order_by("rib_changed_at")
    ]
    return form_page(
        request,
        forms.Form(posted(request)),
        confirm,
        "confirm_accounts",
        title=_("Confirm accounts"),
        submit=_("Confirm the ticked accounts"),
        subtitle=season.title,
        rows=sorted(rows, key=lambda row: bool(row["cannot"]))[:SHOWN],
        back=to_list(season),
    )
