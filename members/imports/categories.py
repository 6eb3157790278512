from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.roles import Actor
from members.base.text import western
from members.models import Category, Subject
from members.register.vocabulary import TITLES
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.values.cells import tidy
from members.spreadsheets.values.widgets import TextWidget, Widget
from members.trail.chain import record_many
from members.trail.events import Change
from members.trail.types.register import CATEGORY_CHANGED, CATEGORY_CREATED


class CategoryResource(SheetResource):
    title = gettext_lazy("Categories")
    subject = Subject.CATEGORY
    permissions = ("members.add_category", "members.change_category")
    view_permission = "members.view_category"
    known_titles = TITLES

    code = Column(gettext_lazy("code"), TextWidget(20))
    name = Column(gettext_lazy("name"), TextWidget(200))
    name_fr = Column(
        gettext_lazy("name in French"), TextWidget(200), optional=True, blank="", default=""
    )
    name_ar = Column(
        gettext_lazy("name in Arabic"), TextWidget(200), optional=True, blank="", default=""
    )
    position = Column(gettext_lazy("order"), Widget(), optional=True, blank=KEEP, readonly=True)

    class Meta:
        import_id_fields = ("code",)

    def get_queryset(self) -> QuerySet[Category]:
        return Category.objects.all()

    def exported_fields(self) -> list[str]:
        return list(self.labels())  # the order of the rows stands for the position

    def phrases(self) -> dict[str, str]:
        return super().phrases() | {"name": TITLES["category_name"]}

    def clean_columns(self) -> dict[str, list[Any]]:
        columns = super().clean_columns()
        spellings = {_loosely(code): code for code in self.stored}
        codes = columns["code"] = [
            code if code is FAULTY or code in self.stored else _spelled(code, spellings)
            for code in columns["code"]
        ]
        self.positions = self._positions(code for code in codes if code is not FAULTY)
        return columns | {"position": [self.positions.get(code) for code in codes]}

    def _positions(self, codes: Iterable[str]) -> dict[str, int]:
        """The file's categories take, in its order, the places that they hold between them."""
        listed = dict.fromkeys(codes)
        new = [code for code in listed if code not in self.stored]
        before, refill = [*self.stored, *new], iter(listed)
        after = [next(refill) if code in listed else code for code in before]
        if after != before:
            return {code: position for position, code in enumerate(after, 1)}
        kept = {code: record.position for code, record in self.stored.items()}
        return kept | {code: at for at, code in enumerate(new, 1 + max(kept.values(), default=0))}

    def check(self, row: int, old: Any, new: Any) -> None:
        for name in ("name", "name_fr", "name_ar"):
            self.check_letters(row, name, old, new)

    def review(self, plan: Plan) -> None:
        named = {edit.new.code for edit in plan.changed}
        for code, old in self.stored.items():
            if code not in named and old.position != self.positions[code]:
                plan.changed.append(Edit(None, old, old._replace(position=self.positions[code])))

    def refuse_repeat(self, row: int, new: Any, first_row: int, first: Any) -> None:
        message = _("Category %(code)s is in the file twice: rows %(first)s and %(second)s.")
        self.cleaner.fault(message, row, "code", code=new.code, first=first_row, second=row)

    def save(self, plan: Plan, actor: Actor) -> None:
        Category.objects.bulk_create(Category(**edit.new._asdict()) for edit in plan.created)
        for edit in plan.changed:
            Category.objects.filter(code=edit.new.code).update(**edit.new._asdict())
        record_many(actor, map(self._change, (*plan.created, *plan.changed)))

    def _change(self, edit: Edit) -> Change:
        type_ = CATEGORY_CHANGED if edit.old else CATEGORY_CREATED
        return type_(self.differences(edit), key=edit.new.code)


def _loosely(code: str) -> str:
    return western(tidy(code)).casefold().replace(" ", "")


def _spelled(code: str, spellings: dict[str, str]) -> str:
    return spellings.setdefault(_loosely(code), western(code))
