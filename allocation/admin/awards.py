from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from allocation.actions.awards import give_up_award, revoke_award
from allocation.admin.seasonal import CategoryCodeFilter, SeasonListAdmin, back_to, season_in
from allocation.models import Award
from allocation.results.lines import next_in_line
from members.admin.base import MemberSearch, Route, badge, member_link, row_links, written
from members.admin.forms import ReasonForm
from members.admin.pages import Link, actor_of, address, allowed, form_page, posted
from members.roles import require

GIVE_UP, REVOKE = "allocation.give_up_award", "allocation.revoke_award"


def ending_page(request: HttpRequest, pk: int, revoke: bool = False) -> HttpResponse:
    actor = actor_of(request)
    require(actor, REVOKE if revoke else GIVE_UP)
    award = get_object_or_404(Award, pk=pk)
    form, back = ReasonForm(posted(request)), back_to(award.season, "award")
    form.fields["reason"].required = revoke

    def end() -> str:
        act = revoke_award if revoke else give_up_award
        names: dict[str, object] = {"number": award.subsidy_number}
        message = _("Nobody is waiting, so subsidy %(number)s stays free.")
        if promoted := act(award=award, reason=form.cleaned_data["reason"], actor=actor):
            names["member"] = promoted.member
            message = _("Subsidy %(number)s has passed to %(member)s.")
        messages.success(request, message % names)
        return back.url

    held = award.status == Award.Status.HELD
    place = next_in_line(award.run, award.category) if held else None
    title = _("Revoke the award") if revoke else _("Record that the award is given up")
    return form_page(
        request,
        form,
        end,
        "award",
        title=title,
        submit=title,
        subtitle=award.member,
        successor=place and place.decision.member,
        blockers=[] if held else [_("This award has already ended.")],
        danger=True,
        back=back,
    )


def revocation_page(request: HttpRequest, pk: int) -> HttpResponse:
    return ending_page(request, pk, revoke=True)


@admin.register(Award)
class AwardAdmin(MemberSearch, SeasonListAdmin):
    filters = (CategoryCodeFilter, "status")
    list_select_related = ("member",)
    ordering = ("-run_id", "subsidy_number", "id")

    def routes(self) -> list[Route]:
        return [
            ("give_up", "<int:pk>/give-up/", ending_page),
            ("revoke", "<int:pk>/revoke/", revocation_page),
        ]

    def links(self, request: HttpRequest) -> list[Link]:
        season = season_in(request)
        url = address("files:export", "payments", season=season.year)
        payments = Link(_("Payment list"), url, "members.export_member", "")
        return [payments] if season.published_run() else []

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(award: Award) -> str:
            links = (
                Link(_("Give up"), address("allocation_award_give_up", award.pk), GIVE_UP),
                Link(_("Revoke"), address("allocation_award_revoke", award.pk), REVOKE),
            )
            return row_links(allowed(request, *links) if award.status == Award.Status.HELD else [])

        return ["subsidy_number", "person", "category", "state", row_actions]

    @admin.display(description=_("member"))
    def person(self, award: Award) -> str:
        return member_link(award.member)

    @admin.display(description=_("status"))
    def state(self, award: Award) -> str:
        return format_html(
            "{} {} {}",
            badge(award.status, award.get_status_display()),
            badge("", _("Moved up")) if award.promoted else "",
            written(award.end_reason) if award.end_reason else "",
        )
