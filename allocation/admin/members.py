"""The register's list, and a member's page with their requests and decisions."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from allocation.models import Appeal, Phase, Season
from allocation.pages.member import desk
from allocation.pages.member.urls import WITH_STAFF
from allocation.pages.staff.benefit_labels import kept_labels
from allocation.pages.staff.desk import news_page
from allocation.pages.staff.services import seasons_in_hand
from allocation.results.history import has_benefited, years_with_benefits
from members.actions.activity import set_active
from members.admin.base import MemberSearch, Route, isolated
from members.admin.bulk import Bulk
from members.admin.forms import NationalIdField, RibField
from members.admin.own_facts import WithOwnFacts, filter_for
from members.admin.pages import Link, allowed, page, url
from members.admin.records import RecordAdmin
from members.base.season_keys import SUMMER, key_for
from members.base.text import single_line
from members.models import Member, OwnFact
from members.models.programme import programme_names
from members.models.register import PARTICULARS
from members.register.foundation import year_label
from members.register.offices import NO_OFFICE, in_office, known_offices, usual_spelling
from members.register.particulars import particulars_of
from members.register.phones import PhoneField, shown_phone

MERGE = "members.delete_member"


class MemberForm(WithOwnFacts):
    rib = RibField(required=False)

    class Meta:
        model = Member
        fields = (
            *("member_number", "name", "category", "birth_date", "employment_date"),
            *("marital_status", "children", "email", "phone", "rib", "active"),
            *PARTICULARS,
        )
        field_classes = {"phone": PhoneField, "national_id": NationalIdField}
        widgets = {
            name: forms.TextInput({"dir": "auto"}) for name in ("name_ar", "address", "office")
        }

    def clean_office(self) -> str:
        return usual_spelling(single_line(self.cleaned_data["office"]), of=self.instance)


@permission_required("members.view_member", raise_exception=True)
def member_page(request: HttpRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Member.everyone.select_related("category"), pk=pk)
    if member.merged_into_id:  # an old decision or award still names the former number
        return redirect(url("members_member_change", member.merged_into_id))
    number, appeals = member.member_number, member.appeals.select_related("season").order_by("-pk")
    links = allowed(
        request,
        Link(_("Edit"), url("members_member_edit", pk), "members.change_member", ""),
        Link(_("The member’s page"), desk.desk_url(member, "home"), desk.PERMISSION),
        *_request_links(number),
        Link(
            _("Add a benefit"),
            url("members_benefit_add", member=number),
            "members.add_benefit",
            rare=True,
        ),
        Link(_("Access code"), url("accounts:codes", member=number), "members.issue_access"),
        Link(_("Audit trail"), url("members_trailentry_changelist", q=number), rare=True),
        Link(_("Merge two members"), url("files:twins", member=number), MERGE, rare=True),
    )
    names, benefits = programme_names(), member.benefits.order_by("-year")
    return page(
        request,
        "member",
        title=member.local_name,
        back=Link(_("Members"), url("members_member_changelist")),
        links=links,
        member=member,
        particulars=particulars_of(member),
        own_facts=_own_facts_of(member),
        phone=shown_phone(member.phone),
        programme_names=names,
        benefits=[(year_label(each.year, each.programme, names), each) for each in benefits],
        years_kept=kept_labels(member),
        requests=member.requests.select_related("season").order_by("-season__year"),
        # A run also lists the requests for the other service, which it does not decide.
        decisions=member.decisions.filter(service=F("run__service"))
        .select_related("run__season")
        .order_by("-run"),
        awards=member.awards.select_related(
            "season", "week__residence__centre", "week__residence__type"
        )
        .prefetch_related("run")
        .order_by("-pk"),
        appeals=appeals.exclude(status=Appeal.Status.CORRECTED),
        corrections=appeals.filter(status=Appeal.Status.CORRECTED),
        payments=member.payments.select_related("season", "batch").order_by("-pk"),
    )


def _request_links(number: str) -> list[Link]:
    """With several programmes each link names its season, so that no request goes to another."""
    seasons, permission = list(Season.objects.all()), "allocation.add_request"
    if all(season.programme == SUMMER for season in seasons):
        link = Link(_("Add a request"), url("allocation_request_add", member=number), permission)
        return [link] if seasons else []
    return [
        Link(
            _("Add a request: %(season)s") % {"season": season.title},
            url("allocation_request_add", member=number, season=season.key),
            permission,
            rare=season.phase() != Phase.OPEN,
        )
        for season in seasons_in_hand(seasons)
    ]


def _own_facts_of(member: Member) -> list[tuple[str, str, bool]]:
    """Each fact's name, the value that counts, and whether that is only the default."""
    return [
        (fact.label, fact.in_words(fact.value_for(member.facts)), fact.code not in member.facts)
        for fact in OwnFact.objects.all()
    ]


class _LastBenefitFilter(admin.SimpleListFilter):
    title = _("last benefit")
    parameter_name = "last_benefit"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        """Each programme has its own history. The values read never, 2021, never-eid, 2021-eid."""
        names = programme_names()
        choices: list[tuple[str, Any]] = []
        for code, name in names.items():
            own = [("never" if code == SUMMER else f"never-{code}", str(_("Have never benefited")))]
            own += [(key_for(year, code), str(year)) for year in years_with_benefits(code)]
            prefix = f"{name} · " if len(names) > 1 else ""
            choices += [(value, prefix + label) for value, label in own]
        return choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Member]) -> QuerySet[Member]:
        if not (chosen := self.value()):
            return queryset
        if chosen not in dict(self.lookup_choices):
            return queryset.none()
        when, _dash, code = chosen.partition("-")
        benefited = partial(has_benefited, programme=code or SUMMER)
        if when == "never":
            return queryset.exclude(benefited())
        return queryset.filter(benefited(since=int(when))).exclude(benefited(since=int(when) + 1))


class _OfficeFilter(admin.SimpleListFilter):
    title = _("office")
    parameter_name = "office"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        offices: list[tuple[str, Any]] = [(office, office) for office in known_offices()]
        return [*offices, (NO_OFFICE, _("No office"))] if offices or self.value() else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Member]) -> QuerySet[Member]:
        return in_office(queryset, self.value() or "")


class _SignedInFilter(admin.SimpleListFilter):
    title = _("Has a password")
    parameter_name = "signed_in"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        """It is offered beside an office, where the list of who has signed in leads."""
        offered = "office" in request.GET or self.value()
        return [("yes", _("Yes")), ("no", _("No"))] if offered else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Member]) -> QuerySet[Member]:
        return queryset.filter(user__isnull=self.value() == "no") if self.value() else queryset


@admin.register(Member)
class MemberAdmin(MemberSearch, RecordAdmin):
    record_form, file_kind, add_title = MemberForm, "members", _("Add a member")
    search_fields = ("search_key",)
    list_display = ("number", "person", "group", "birth_date", "employment_date", "is_active")
    list_display_links = ("number", "person")
    list_filter = ("category", "active", _LastBenefitFilter, _OfficeFilter, _SignedInFilter)
    list_select_related = ("category",)
    bulk = (
        Bulk(
            "activate",
            _("Make active"),
            "members.change_member",
            _("These members can compete again, and may move up if they are waiting."),
            lambda rows, actor: set_active(members=rows, active=True, actor=actor),
        ),
        Bulk(
            "deactivate",
            _("Make inactive"),
            "members.change_member",
            _("These members will not compete, and any award that they hold goes on hold."),
            lambda rows, actor: set_active(members=rows, active=False, actor=actor),
        ),
    )

    def routes(self) -> list[Route]:
        return [*super().routes(), ("change", "<int:pk>/", member_page)]

    def get_urls(self) -> list[Any]:
        pages = [*WITH_STAFF, path("news/", news_page, name="news")]
        own_pages = path("<int:member_id>/page/", include((pages, "desk")))
        return [*super().get_urls(), own_pages]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*self.list_filter, *map(filter_for, OwnFact.objects.all())]

    def links(self, request: HttpRequest) -> list[Link]:
        rare = (
            (_("Additional facts"), "members_ownfact_changelist", "members.view_ownfact"),
            (_("Likely duplicates"), "files:twins", MERGE),
            (_("Take back the latest import"), "files:undo", "members.import_member"),
            (_("Corrections for HR"), "files:corrections", "allocation.view_appeal"),
        )
        more = (Link(label, url(name), needs, rare=True) for label, name, needs in rare)
        return [*super().links(request), *more]

    def after_saving(self, item: Member) -> str:
        return self.address("change", item.pk)

    @admin.display(description=_("member number"), ordering="member_number")
    def number(self, member: Member) -> str:
        return isolated(member.member_number)

    @admin.display(description=_("name"), ordering="name")
    def person(self, member: Member) -> str:
        return isolated(member.local_name)

    @admin.display(description=_("category"), ordering="category__code")
    def group(self, member: Member) -> str:
        return isolated(member.category)

    @admin.display(description=_("active"), ordering="active")
    def is_active(self, member: Member) -> object:
        return _("Yes") if member.active else _("No")
