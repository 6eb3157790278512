"""More units tried on a season's wishes, and those beside one wish each. Nothing is stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from allocation.engine import Entry, stays
from allocation.models import Season
from allocation.models.frozen_week import FrozenWeek
from allocation.pages.heat_map import week_in_words
from allocation.pages.staff.whatif.moves import moves, other_wishes
from allocation.pages.staff.whatif.trial import frame
from allocation.results.inputs import engine_refusals
from allocation.results.stay_inputs import frozen_stays, stay_snapshot
from members.models import Service
from members.refusal import Refusal


class UnitsForm(forms.Form):
    place = forms.ChoiceField(label=_("Where"))
    more = forms.IntegerField(label=_("How many more units"), min_value=1, max_value=100_000)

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

    def tried(self, inputs: stays.StayInputs) -> stays.StayInputs:
        keys, more = self.places[self.cleaned_data["place"]], self.cleaned_data["more"]
        weeks = (replace(w, units=w.units + more) if w.key in keys else w for w in inputs.weeks)
        return replace(inputs, weeks=tuple(weeks))


def page(request: HttpRequest, year: int) -> HttpResponse:
    season = get_object_or_404(Season, year=year)
    if not season.has_stays():
        raise Http404
    published = season.published_run(Service.RESORT)
    frozen = frozen_stays(published) if published else stay_snapshot(season)
    form = UnitsForm(request.GET, frozen.weeks)
    context = frame(request, season, Service.RESORT) | {"published": published, "form": form}
    try:
        with engine_refusals():
            context |= _outcome(request, frozen.inputs, form)
    except Refusal as refusal:
        context["refusal"] = str(refusal)
    return render(request, "whatif/stays.html", context)


def _outcome(request: HttpRequest, inputs: stays.StayInputs, form: UnitsForm) -> dict[str, Any]:
    before = stays.forecast(inputs)
    outcome: dict[str, Any] = {
        "units": sum(week.units for week in inputs.weeks),
        "housed": before.housed,
        "narrow": stays.with_one_wish(inputs).housed,
    }
    if not form.is_valid():
        return outcome
    after = stays.forecast(form.tried(inputs))
    sides = (_housed(inputs, each) for each in (before, after))
    outcome |= other_wishes(request, before.promises, after.promises)
    return outcome | moves(request, dict(inputs.rules.shares), *sides)


def _housed(inputs: stays.StayInputs, forecast: stays.Forecast) -> list[Entry]:
    entries = {entry.member_number: entry for entry in inputs.entries}
    pinned = (pin.member_number for pin in inputs.pins)
    return [entries[number] for number in (*pinned, *forecast.promises)]
