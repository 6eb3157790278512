"""Entering an appeal that came on paper: whose and about what, then the claim."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from allocation.actions.appeals import PERMISSION
from allocation.models import Season
from allocation.models.appeal import fact_label
from allocation.pages.member.appeal_forms import AppealForm
from allocation.results.calendar import current_season
from allocation.results.criteria.stored import season_criteria
from allocation.results.facts import Fact, own_facts_in
from members.admin.forms import MemberField
from members.admin.pages import Link, actor_of, form_page, posted, url
from members.models import OwnFact


def _facts() -> list[tuple[str, object]]:
    """With the own facts that some season's criteria use."""
    own: dict[str, OwnFact] = {}
    for season in Season.objects.filter(criteria__isnull=False).order_by("year"):
        own |= own_facts_in(season_criteria(season))
    return [*Fact.choices, *((name, fact.label) for name, fact in own.items())]


class SubjectForm(forms.Form):
    member = MemberField()
    season = forms.ModelChoiceField(
        Season.objects.all(), label=_("Season"), to_field_name="year", empty_label=None
    )
    fact = forms.ChoiceField(label=_("What is wrong?"), choices=_facts)


@permission_required(PERMISSION, raise_exception=True)
def enter_page(request: HttpRequest) -> HttpResponse:
    title = _("Enter an appeal that came on paper")
    back = Link(_("Appeals"), url("allocation_appeal_changelist"))
    chosen = SubjectForm(request.GET)
    if not chosen.is_valid():
        first = SubjectForm(posted(request), initial={"season": current_season()})

        def go_on() -> str:
            typed = {name: first.data[name] for name in first.fields}
            return url("allocation_appeal_add", **typed)

        return form_page(request, first, go_on, title=title, submit=_("Continue"), back=back)
    member, season, fact = (chosen.cleaned_data[name] for name in ("member", "season", "fact"))
    form = AppealForm(posted(request), fact, request.FILES or None, season)

    def enter() -> str:
        appeal = form.send(season, member, actor_of(request))
        messages.success(request, _("Saved."))
        return url("allocation_appeal_change", appeal.pk)

    subtitle = f"{member} · {season} · {fact_label(fact)}"
    return form_page(request, form, enter, title=title, subtitle=subtitle, back=back)
