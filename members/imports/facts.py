"""The file of the register's own facts. It adds and changes them, and removes none."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.actions.own_facts import store_fact
from members.base.roles import Actor
from members.imports.fact_widgets import widget_for
from members.models import OwnFact, Subject
from members.models.own_facts import LONGEST_CODE
from members.register.own_facts import SEPARATOR, VALUE_LISTS, change_blockers, definition_faults
from members.register.vocabulary import TITLES
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.plan import Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.vocabulary import glossary
from members.spreadsheets.values.widgets import Doubt, Fault, TextWidget, Widget, WordWidget

_TITLES = {
    "code": "fact code, fact, code de la donnée, الرمز, الكود",
    "name": """fact name, name_en, english name, name in english, nom en anglais
        | nom, label, libellé, intitulé, désignation, الاسم, التسمية""",
    "name_fr": TITLES["name_fr"],
    "name_ar": TITLES["name_ar"],
    "kind": "type, nature, النوع",
    "values": "choices, options, valeurs, choix, القيم, الاختيارات",
    "values_fr": "french values, valeurs fr, valeurs en français",
    "values_ar": "arabic values, valeurs ar, valeurs en arabe",
    "default": "default value, par défaut, défaut, valeur par défaut, القيمة الافتراضية",
}
_KINDS = glossary(
    {
        "number": "whole number, integer, nombre, nombre entier, entier, عدد, عدد صحيح, رقم",
        "yes_no": "yes or no, boolean, oui non, oui ou non, booléen, نعم لا, نعم أو لا",
        "choice": "list, choix, liste, اختيار, لائحة",
    }
)


class CodeWidget(TextWidget):
    def tidied(self, value: Cell) -> str:
        return super().tidied(value).lower()


class ValuesWidget(Widget):
    """The values of a choice stay one text, with “|” between them, until they are stored."""

    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        parts = (tidy(part) for part in tidy(value).split(SEPARATOR))
        text = SEPARATOR.join(part for part in parts if part)
        if SEPARATOR not in text and {",", ";", "،"} & set(text):
            return Doubt(text, _("Read as one value. Put “|” between several."))
        return text


class DefaultWidget(Widget):
    """How to read a default depends on its row's kind, so the cell passes as it is."""

    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        return value


def _optional(label: object, widget: Widget) -> Column:
    return Column(label, widget, optional=True, blank="", default="")


class FactResource(SheetResource):
    title = gettext_lazy("Additional facts")
    subject = Subject.FACT
    permissions = ("members.add_ownfact", "members.change_ownfact")
    view_permission = "members.view_ownfact"

    code = Column(gettext_lazy("code"), CodeWidget(LONGEST_CODE))
    name = Column(gettext_lazy("name"), TextWidget(100))
    kind = Column(gettext_lazy("kind"), WordWidget(_KINDS, dict(OwnFact.Kind.choices)))
    values = _optional(gettext_lazy("values"), ValuesWidget())
    default = Column(gettext_lazy("default"), DefaultWidget(), optional=True, blank=None)
    name_fr = _optional(gettext_lazy("name in French"), TextWidget(100))
    name_ar = _optional(gettext_lazy("name in Arabic"), TextWidget(100))
    values_fr = _optional(gettext_lazy("values in French"), ValuesWidget())
    values_ar = _optional(gettext_lazy("values in Arabic"), ValuesWidget())

    class Meta:
        import_id_fields = ("code",)

    def get_queryset(self) -> QuerySet[OwnFact]:
        return OwnFact.objects.all()

    def phrases(self) -> dict[str, str]:
        return _TITLES

    def records(self) -> Iterator[Any]:
        for record in super().records():
            lists = {name: SEPARATOR.join(getattr(record, name)) for name in VALUE_LISTS}
            yield record._replace(**lists)

    def exported_fields(self) -> list[str]:
        """The translations of values have their columns once some fact has them."""
        unused = [
            name
            for name in ("values_fr", "values_ar")
            if not any(getattr(record, name) for record in self.stored.values())
        ]
        return [name for name in self.fields if name not in unused]

    def identify(self, row: int, new: Any) -> Any:
        """Read the default by the row's kind, and keep the translations of values that stay."""
        if FAULTY in new:
            return new
        old = self.stored.get(new.code)
        if new.values is KEEP:
            new = new._replace(values=old.values if old and old.kind == new.kind else "")
        for name in ("values_fr", "values_ar"):
            if getattr(new, name) is KEEP:
                new = new._replace(**{name: _carried_over(old, new, name)})
        if new.default in (None, KEEP):
            return new
        return new._replace(default=self._default(row, new))

    def _default(self, row: int, new: Any) -> Any:
        try:
            value = widget_for(_fact_of(new)).clean(new.default)
        except Fault as fault:
            self.cleaner.fault(fault.message, row, "default", **fault.params)
            return FAULTY
        if isinstance(value, Doubt):
            self.cleaner.warn(value.message, row, "default", **value.params)
            return value.value
        return value

    def review(self, plan: Plan) -> None:
        stored = OwnFact.objects.in_bulk(field_name="code")
        edits = [edit for edit in (*plan.changed, *plan.created) if FAULTY not in edit.new]
        # A changed fact gives up its old names, so that two facts can swap theirs in one file.
        edited = {edit.new.code for edit in edits}
        accepted = [fact for code, fact in stored.items() if code not in edited]
        for row, old, new in edits:
            fact = _fact_of(new)
            faults = list(definition_faults(fact, accepted))
            if old and not faults:
                field = "values" if old.kind == new.kind else "kind"
                faults = [(field, cause) for cause in change_blockers(stored[new.code], fact)]
            for field, cause in faults:
                self.cleaner.fault("%(cause)s", row or 0, field, cause=cause)
            accepted.append(fact)

    def refuse_repeat(self, row: int, new: Any, first_row: int, first: Any) -> None:
        message = _("The fact %(code)s is in the file twice: rows %(first)s and %(second)s.")
        self.cleaner.fault(message, row, "code", code=new.code, first=first_row, second=row)

    def save(self, plan: Plan, actor: Actor) -> None:
        stored = OwnFact.objects.in_bulk(field_name="code")
        for edit in (*plan.changed, *plan.created):
            store_fact(_fact_of(edit.new), stored.get(edit.new.code), actor)


def _split(text: str) -> list[str]:
    return text.split(SEPARATOR) if text else []


def _fact_of(record: Any) -> OwnFact:
    lists = {name: _split(getattr(record, name)) for name in VALUE_LISTS}
    return OwnFact(**record._asdict() | lists)


def _carried_over(old: Any, new: Any, name: str) -> str:
    """For a file without this column. A new value stands for its own translation."""
    if old is None or not getattr(old, name):
        return ""
    known = dict(zip(_split(old.values), _split(getattr(old, name)), strict=True))
    return SEPARATOR.join(known.get(value, value) for value in _split(new.values))
