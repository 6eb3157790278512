"""Wishes as a grid, the same on the blank form and on the page where staff type it in.

A row is a wish, and a column is a week of the calendar. Centres change guests on different days,
so a column stands for every arrival that falls in its week.
"""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.files.stays.wish_lists import Choice
from allocation.models import Residence, Season

ROWS = 5


def _monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def _open_arrivals(residence: Residence) -> list[date]:
    return [week.arrival for week in residence.weeks.all() if week.open_units]


def _span(first: date, last: date) -> str:
    """Such as "3 July", "3–4 July" or "30 June–1 July"."""
    end = date_format(last, "j F")
    if first == last:
        return end
    return f"{date_format(first, 'j' if first.month == last.month else 'j F')}–{end}"


class WishGrid(forms.Form):
    def __init__(self, data: Any, season: Season) -> None:
        super().__init__(data)
        offered = season.residences.select_related("centre", "type").prefetch_related("weeks")
        self.residences = {each.pk: each for each in offered if _open_arrivals(each)}
        self._arrivals: dict[date, set[date]] = defaultdict(set)
        for residence in self.residences.values():
            for day in _open_arrivals(residence):
                self._arrivals[_monday_of(day)].add(day)
        names = [("", "–"), *((pk, str(each)) for pk, each in self.residences.items())]
        for number in range(1, ROWS + 1):
            self.fields[f"residence_{number}"] = forms.TypedChoiceField(
                choices=names, coerce=int, empty_value=None, required=False
            )
            self.fields[f"weeks_{number}"] = forms.TypedMultipleChoiceField(
                choices=self.columns(),
                coerce=date.fromisoformat,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def columns(self) -> list[tuple[str, str]]:
        """Each week's Monday, and its first and last arrival in the reader's language."""
        weeks = sorted(self._arrivals.items())
        return [(str(monday), _span(min(days), max(days))) for monday, days in weeks]

    def rows(self) -> list[tuple[int, Any, Any]]:
        return [(n, self[f"residence_{n}"], self[f"weeks_{n}"]) for n in range(1, ROWS + 1)]

    def clean(self) -> dict[str, Any]:
        """Gives `choices`, best first. An empty row is left out."""
        choices = []
        for number in range(1, ROWS + 1):
            residence = self.residences.get(self.cleaned_data.get(f"residence_{number}") or 0)
            mondays = set(self.cleaned_data.get(f"weeks_{number}", ()))
            if not (residence or mondays):
                continue
            if fault := self._fault(residence, mondays):
                self.add_error(f"residence_{number}", fault)
            elif residence:
                days = (day for day in _open_arrivals(residence) if _monday_of(day) in mondays)
                choices.append(Choice(residence.pk, frozenset(days)))
        return {"choices": choices}

    def _fault(self, residence: Residence | None, mondays: set[date]) -> str:
        if residence is None:
            return _("Choose a residence for the ticked weeks.")
        if not mondays:
            return _("Tick at least one week.")
        if missing := mondays - set(map(_monday_of, _open_arrivals(residence))):
            day = date_format(min(self._arrivals[min(missing)]))
            message = _("%(residence)s offers no week from %(date)s.")
            return message % {"residence": residence, "date": day}
        return ""
