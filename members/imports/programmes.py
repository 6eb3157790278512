from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.roles import Actor
from members.base.season_keys import SUMMER
from members.models import Programme, Subject
from members.models.programme import programme_names, validate_code
from members.register.foundation import forget_foundation
from members.register.vocabulary import TITLES
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.vocabulary import key_of
from members.spreadsheets.values.widgets import Fault, TextWidget, UnknownWord, Widget
from members.trail.chain import record_many
from members.trail.events import Change
from members.trail.types.register import PROGRAMME_CHANGED, PROGRAMME_CREATED

_SUMMER_WORDS = ("summer", "été", "estivage", "الصيف", "الاصطياف")


class ProgrammeWidget(Widget):
    """A programme by its code or any of its names. It gives the code."""

    @cached_property
    def _codes(self) -> dict[str, str]:
        rows = list(Programme.objects.values_list("code", "name", "name_fr", "name_ar"))
        named = {key_of(name): code for code, *names in rows for name in names if name}
        summer = {key_of(word): SUMMER for word in _SUMMER_WORDS}
        return named | summer | {key_of(code): code for code, *_names in rows}

    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        if code := self._codes.get(key_of(tidy(value))):
            return code
        known = ", ".join(self.choices())
        raise UnknownWord(_("There is no such programme. They are: %(known)s."), known=known)

    def choices(self) -> Mapping[str, object]:
        return programme_names()


class _CodeWidget(TextWidget):
    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        code = tidy(value)
        try:
            validate_code(code)
        except ValidationError as error:
            raise Fault(error.messages[0]) from None
        return code


def _optional_name(label: object) -> Column:
    return Column(label, TextWidget(100), optional=True, blank="", default="")


class ProgrammeResource(SheetResource):
    title = gettext_lazy("Programmes")
    subject = Subject.PROGRAMME
    permissions = ("members.add_programme", "members.change_programme")
    view_permission = "members.view_programme"
    known_titles = TITLES

    code = Column(gettext_lazy("code"), _CodeWidget(20))
    name = Column(gettext_lazy("name"), TextWidget(100))
    name_fr = _optional_name(gettext_lazy("name in French"))
    name_ar = _optional_name(gettext_lazy("name in Arabic"))

    class Meta:
        import_id_fields = ("code",)

    def get_queryset(self) -> QuerySet[Programme]:
        return Programme.objects.all()

    def phrases(self) -> dict[str, str]:
        return super().phrases() | {"name": TITLES["category_name"]}

    def refuse_repeat(self, row: int, new: Any, first_row: int, first: Any) -> None:
        message = _("The code %(code)s is in the file twice: rows %(first)s and %(second)s.")
        self.cleaner.fault(message, row, "code", code=new.code, first=first_row, second=row)

    def save(self, plan: Plan, actor: Actor) -> None:
        Programme.objects.bulk_create(Programme(**edit.new._asdict()) for edit in plan.created)
        for edit in plan.changed:
            Programme.objects.filter(code=edit.new.code).update(**edit.new._asdict())
        record_many(actor, map(self._change, (*plan.created, *plan.changed)))
        forget_foundation()

    def _change(self, edit: Edit) -> Change:
        type_ = PROGRAMME_CHANGED if edit.old else PROGRAMME_CREATED
        return type_(self.differences(edit), key=edit.new.code)
