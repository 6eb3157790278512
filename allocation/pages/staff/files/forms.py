import hashlib
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from members.spreadsheets.formats.decoding import ENCODINGS
from members.spreadsheets.questions import NO, YES, Question, answer_key
from members.spreadsheets.table import Options
from members.spreadsheets.values.dates import DAY_FIRST, MONTH_FIRST
from members.spreadsheets.values.years import STAND_INS


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("Excel, LibreOffice or CSV, with titles in Arabic, French or English."),
    )


class ExportForm(forms.Form):
    format = forms.ChoiceField(
        label=_("format"), choices=(("xlsx", "Excel (XLSX)"), ("csv", "CSV"), ("json", "JSON"))
    )


class ReadingForm(forms.Form):
    """How the file was read, each choice open to correction."""

    def __init__(self, data: Any, preview: dict[str, Any], labels: dict[str, object]) -> None:
        super().__init__(data)
        self.preview = preview
        if preview["encoding"]:
            self._add("encoding", _("Encoding"), ENCODINGS, preview["encoding"])
        if len(preview["sheets"]) > 1:
            self._add("sheet", _("Sheet"), {s: s for s in preview["sheets"]}, preview["sheet"])
        if preview["date_basis"]:
            orders = {DAY_FIRST: _("Day first"), MONTH_FIRST: _("Month first")}
            self._add("date_order", _("Date order"), orders, preview["date_order"])
        if preview.get("years_alone"):
            days = {"": _("Choose a day")} | STAND_INS
            label = _("Day that stands for a year of birth")
            self._add("year_only", label, days, preview["year_only"])
        if preview.get("absent") or preview.get("complete"):
            scopes = {
                "": _("They stay as they are"),
                "yes": _("They become inactive: this file is the whole register"),
            }
            absent = _("Active members who are not in this file: %(count)s") % {
                "count": preview["absent"]
            }
            self._add("complete", absent, scopes, "yes" if preview["complete"] else "")
        self.asked = {}
        for index, stored in enumerate(preview.get("questions", ())):
            topic, about, text, answer, offered = Question(*stored)
            # The name says what is asked, so that a stale page answers no other question.
            name = f"q{index}-{hashlib.sha256(answer_key(topic, about).encode()).hexdigest()[:8]}"
            self.asked[name] = answer_key(topic, about)
            choices: dict[str, Any] = {} if answer else {"": "–"}
            self._add(
                name, text, choices | dict(offered or ((YES, _("Yes")), (NO, _("No")))), answer
            )
        self.values = {f"all-{name}": name for name in preview.get("values", ())}
        for name, field in self.values.items():
            label = _("The file has no column “%(label)s”. If every row has the same, give it:")
            self.fields[name] = forms.CharField(
                label=label % {"label": labels.get(field, field)},
                initial=preview["values"][field],
                max_length=200,
                required=False,
            )
        to_decide = (*self.asked, *self.values, "complete")
        self.questions = [self[name] for name in self.fields if name in to_decide]
        self.general = [self[name] for name in self.fields if name not in to_decide]
        meanings = {"": _("Ignored")} | {k: capfirst(str(label)) for k, label in labels.items()}
        for column in preview["columns"]:
            self._add(column["letter"], column["letter"], meanings, column["field"])

    def _add(self, name: str, label: Any, choices: dict[str, Any], initial: str) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=list(choices.items()), initial=initial, required=False
        )

    def columns(self) -> list[tuple[dict[str, str], forms.BoundField]]:
        return [(column, self[column["letter"]]) for column in self.preview["columns"]]

    def options(self, earlier: dict[str, Any]) -> Options:
        """Only what was corrected is fixed. Another sheet or encoding has other columns."""
        changed = {name: self.cleaned_data[name] for name in self.changed_data if name in self.data}
        answers = {key: changed.pop(name) for name, key in self.asked.items() if name in changed}
        values = earlier.get("values", {}) | {
            field: changed.pop(name) for name, field in self.values.items() if name in changed
        }
        values = {field: value for field, value in values.items() if value}
        general = {name: value for name, value in changed.items() if name.islower()}
        columns = earlier["columns"] | {n: v for n, v in changed.items() if n not in general}
        if general.keys() & {"sheet", "encoding"}:
            columns = {}
        if "complete" in general:
            general["complete"] = bool(general["complete"])
        answers = earlier.get("answers", {}) | answers
        corrected: dict[str, Any] = {"columns": columns, "answers": answers, "values": values}
        return Options(**earlier | general | corrected)
