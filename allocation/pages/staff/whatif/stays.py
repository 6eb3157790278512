"""More units tried on a season's wishes, and those beside one wish each. Nothing is stored."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from allocation.engine import stays
from allocation.models.frozen_week import FrozenWeek
from allocation.pages.heat_map import week_in_words
from allocation.pages.seasons import season_or_404
from allocation.pages.staff.whatif.moves import moves, other_wishes
from allocation.pages.staff.whatif.trial import frame
from allocation.results.stays.inputs import weeks_of
from allocation.tasks.trials import try_units
from members.admin.number_fields import WholeNumberField
from members.admin.pages import actor_of
from members.base.refusal import Refusal
from members.base.season_keys import SeasonKey
from members.jobs.asking import part
from members.models import Service


class UnitsForm(forms.Form):
    place = forms.ChoiceField(label=_("Where"))
    more = WholeNumberField(label=_("How many more units"), min_value=1, max_value=100_000)

    def __init__(self, query: QueryDict, weeks: Sequence[FrozenWeek]) -> None:
        super().__init__(query if "place" in query else None, initial={"more": 1}, label_suffix="")
        residences, groups = defaultdict(list), defaultdict(list)
        self.places: dict[str, set[stays.WeekKey]] = {}
        every = _("every week")
        for week in weeks:
            residences[week.centre, week.type].append(week)
        for (centre, type_), own in residences.items():
            options = [(f"all-{own[0].id}", f"{centre} · {type_} · {every}", own)]
            options += [(str(week.id), week_in_words(week), [week]) for week in own]
            for value, label, meant in options:
                groups[centre].append((value, label))
                self.places[value] = {week.key for week in meant}
        field: Any = self.fields["place"]
        field.choices = list(groups.items())

    def tried(self) -> dict[str, Any]:
        if not self.is_valid():
            return {"keys": [], "more": 0}
        data = self.cleaned_data
        return {"keys": sorted(self.places[data["place"]]), "more": data["more"]}


def page(request: HttpRequest, year: SeasonKey) -> HttpResponse:
    season = season_or_404(year)
    if not season.has_stays():
        raise Http404
    published = season.published_run(Service.RESORT)
    form = UnitsForm(request.GET, list(published.weeks.values()) if published else weeks_of(season))
    context = frame(request, season, Service.RESORT)
    context.update(published=published, form=form)
    tried = form.tried()
    context["part"] = part(try_units, actor_of(request), season=season, run=published, **tried)
    try:
        context |= context["part"].value or {}
    except Refusal as refusal:
        context["refusal"] = str(refusal)
    if "selections" in context:
        context |= other_wishes(request, *context["promises"])
        context |= moves(request, context["codes"], *context["selections"], run=published)
    return render(request, "whatif/stays.html", context)
