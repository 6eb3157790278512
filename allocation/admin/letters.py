"""Staff print decision letters and vouchers: one member's, or those of a list as it is filtered."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ChangeList
from django.contrib.auth.decorators import permission_required
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from allocation.admin.seasonal import SeasonListAdmin, season_in
from allocation.models import Season
from allocation.pages.letters import Sheet, result_sheets
from allocation.pages.seasons import season_or_404
from allocation.results.award_life import CLERKS
from allocation.tasks.letters import decision_letters
from members.admin.base import Route
from members.admin.pages import Link, actor_of, url
from members.admin.results import answer
from members.base.roles import require
from members.base.season_keys import SeasonKey
from members.models import Member
from members.register.offices import HANDING_OUT_ORDER

AT_A_TIME = 50  # members on one page


class MailFilter(admin.SimpleListFilter):
    title, parameter_name = _("e-mail"), "email"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("no", _("No e-mail address"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() != "no":
            return queryset
        # With a join, SQLite would look up each row's member, which takes twice as long.
        return queryset.filter(member__in=Member.everyone.filter(email=""))


def as_script(paragraphs: list[str]) -> str:
    """A list's cell with what a member is to be told."""
    joined = format_html_join("", "<p>{}</p>", ((text,) for text in paragraphs))
    return format_html('<div class="script">{}</div>', joined)


class _Uncounted(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        """The letters need the list's filters, but neither its count nor a page of its rows."""


class ListWithLetters(SeasonListAdmin):
    """A season's list whose rows have a `member`. Add `letters_route` and `letters_link` to it."""

    in_files = True  # Whether its letters are the results, which the worker can write.

    def letters_route(self) -> Route:
        return "letters", "letters/<int:part>/", self.letters_page

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        route = request.resolver_match.view_name if request.resolver_match else ""
        return _Uncounted if route.endswith("_letters") else ChangeList

    def letters_link(self, request: HttpRequest) -> Link:
        return Link(_("Print the letters"), self.letters_url(request, 1), CLERKS)

    def letters_page(self, request: HttpRequest, part: int) -> HttpResponseBase:
        rows, season = self.rows_to_print(request), season_in(request)
        members = Member.objects.order_by(*HANDING_OUT_ORDER)
        # The list's filters can be slow, so they run once, for both the count and the page.
        ids = members.filter(pk__in=rows.order_by().values("member")).values_list("pk", flat=True)
        if self.in_files and "files" in request.POST:
            return answer(
                request, decision_letters, season=season, ids=list(ids), write=result_sheets
            )
        shown = Paginator(list(ids), AT_A_TIME).get_page(part)
        sheets = []
        for member in members.filter(pk__in=list(shown)):
            sheets += self.sheets_of(request, season, member)
        context = {
            "sheets": sheets,
            "back": self.list_url(request, "changelist"),
            "shown": shown,
            "in_files": self.in_files and shown.has_other_pages(),
            "onward": shown.has_next() and self.letters_url(request, shown.next_page_number()),
        }
        return render(request, "paper/letters.html", context)

    def rows_to_print(self, request: HttpRequest) -> QuerySet[Any]:
        """The list as it is filtered, for those who may print."""
        require(actor_of(request), CLERKS)
        try:
            return self.get_changelist_instance(request).queryset
        except (IncorrectLookupParameters, OverflowError):
            raise Http404 from None

    def sheets_of(self, request: HttpRequest, season: Season, member: Member) -> list[Sheet]:
        return result_sheets(season, member, request)

    def letters_url(self, request: HttpRequest, part: int) -> str:
        return self.list_url(request, "letters", part)

    def list_url(self, request: HttpRequest, route: str, *args: object) -> str:
        query = request.GET.copy()
        query.pop("p", None)
        return f"{url(f'allocation_{self.opts.model_name}_{route}', *args)}?{query.urlencode()}"


@permission_required(CLERKS, raise_exception=True)
def one_letter_page(request: HttpRequest, year: SeasonKey, pk: int) -> HttpResponse:
    season, member = season_or_404(year), get_object_or_404(Member, pk=pk)
    sheets = result_sheets(season, member, request)
    back = url("members_member_change", pk)
    return render(request, "paper/letters.html", {"sheets": sheets, "back": back})
