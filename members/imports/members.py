from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone, translation
from django.utils.text import format_lazy
from django.utils.translation import gettext, gettext_lazy

from members.base.national_id import marked_id
from members.base.rib import marked
from members.base.roles import Actor
from members.base.season_keys import SUMMER
from members.imports import duplicates
from members.imports.contact_widgets import (
    AddressWidget,
    NationalIdWidget,
    ParticularWidget,
    PhoneWidget,
    RibWidget,
)
from members.imports.fact_columns import FactColumns
from members.imports.member_checks import check_dates
from members.imports.member_rows import MemberRows
from members.imports.member_store import store_members
from members.imports.register_widgets import CategoryWidget, MemberNumberWidget, SituationWidget
from members.imports.shapes import (
    address_in_parts,
    name_in_two_scripts,
    rib_in_parts,
    several_phones,
)
from members.imports.statuses import StatusWidget
from members.models import Benefit, Member, Subject
from members.models.register import PARTICULARS
from members.register.desks import desk_offices
from members.register.offices import office_key
from members.register.vocabulary import MEMBER_TITLES
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.table import Table
from members.spreadsheets.values.cells import text_of
from members.spreadsheets.values.date_widgets import BirthDateWidget, DateWidget, YearWidget
from members.spreadsheets.values.vocabulary import key_of
from members.spreadsheets.values.widgets import CountWidget, EmailWidget, TextWidget, Widget
from members.trail.chain import Change

HALVES = ("first_name", "last_name")
_CHILDREN = "enfant enfants enf à charge child children kid kids طفل أطفال ابن أبناء ولد أولاد"
_IN_THE_SCORE = ("category", "birth_date", "employment_date", "marital_status", "children")
# With the words for an earlier time among them, “Ancienne subvention” counts as the member's own.
_OF_A_BENEFIT = """bénéficié bénéficiaire benefited subsidy grant award aide estivage séjour stay
    استفاد استفادت مستفيد منحة دعم إعانة اصطياف ancien précédent previous former سابق"""
# How the trail holds these fields. It has no entry for one that stays empty.
_ON_THE_TRAIL: dict[str, Callable[[str], str | None]] = {
    **dict.fromkeys(("phone", *PARTICULARS), lambda text: text or None),
    "rib": marked,
    "national_id": marked_id,
}


def _particular(label: object, widget: Widget) -> Column:
    return Column(label, widget, optional=True, blank=KEEP, default="", dispensable=True)


class MemberResource(SheetResource):
    title = gettext_lazy("Members")
    subject = Subject.MEMBER
    permissions = ("members.add_member", "members.change_member", "members.add_benefit")
    view_permission = "members.view_member"
    known_titles = MEMBER_TITLES
    parts = {"first_name": gettext_lazy("first name"), "last_name": gettext_lazy("last name")}
    shapes = (rib_in_parts, several_phones, address_in_parts, name_in_two_scripts)
    telling_words = {"rib": "rib iban compte account حساب"}

    member_number = Column(gettext_lazy("member number"), MemberNumberWidget(may_be_new=True))
    name = Column(gettext_lazy("name"), TextWidget(200))
    category = Column(gettext_lazy("category"), CategoryWidget(), attribute="category__code")
    birth_date = Column(gettext_lazy("birth date"), BirthDateWidget())
    employment_date = Column(gettext_lazy("employment date"), DateWidget())
    marital_status = Column(gettext_lazy("family situation"), SituationWidget())
    children = Column(
        gettext_lazy("children"), CountWidget(0, 40, 0, _CHILDREN), blank=KEEP, default=0
    )
    last_benefit_year = Column(
        gettext_lazy("year of last benefit"), YearWidget(optional=True), optional=True, blank=KEEP
    )
    email = Column(
        gettext_lazy("e-mail"),
        EmailWidget(254),
        optional=True,
        blank="",
        default="",
        dispensable=True,
    )
    active = Column(gettext_lazy("active"), StatusWidget(), optional=True, blank=KEEP, default=True)
    phone = Column(
        gettext_lazy("phone"),
        PhoneWidget(),
        optional=True,
        blank=KEEP,
        default="",
        dispensable=True,
    )
    rib = Column(
        gettext_lazy("bank account (RIB)"), RibWidget(), optional=True, blank=KEEP, default=""
    )
    name_ar = _particular(gettext_lazy("name in Arabic"), ParticularWidget(200))
    national_id = _particular(gettext_lazy("national ID"), NationalIdWidget())
    address = _particular(gettext_lazy("postal address"), AddressWidget(300))
    office = _particular(gettext_lazy("office"), ParticularWidget(100))

    class Meta:
        import_id_fields = ("member_number",)

    def __init__(self) -> None:
        super().__init__()
        self._give_way_to_facts()

    def _give_way_to_facts(self) -> None:
        """An own fact keeps its titles, so a later column with one of them is titled otherwise."""
        taken = set(map(key_of, self.added_titles()))
        for name in PARTICULARS if taken else ():
            column, titles = self.fields[name], {key_of(name)}
            for language, _name in settings.LANGUAGES:
                with translation.override(language):
                    titles.add(key_of(str(column.label)))
            if titles & taken:
                column.column_name = f"member_{name}"
                column.label = format_lazy(gettext_lazy("{label} (built-in)"), label=column.label)

    def get_queryset(self) -> QuerySet[Member]:
        summers = Benefit.objects.filter(member=OuterRef("pk"), programme=SUMMER)
        latest = summers.order_by("-year").values("year")[:1]
        return Member.objects.annotate(last_benefit_year=Subquery(latest))

    @cached_property
    def own_facts(self) -> FactColumns:
        return FactColumns()

    def added_columns(self) -> dict[str, Column]:
        return self.own_facts.columns()

    def added_titles(self) -> dict[str, str]:
        return self.own_facts.titles()

    def weighty(self) -> list[str]:
        return [*_IN_THE_SCORE, "last_benefit_year", *self.own_facts.facts]

    def akin_words(self) -> dict[str, str]:
        return {"last_benefit_year": _OF_A_BENEFIT} | self.own_facts.akin_words()

    def records(self) -> Iterator[Any]:
        if not self.own_facts.facts:
            return super().records()
        declared = [path for path in self.paths() if path not in self.own_facts.facts]
        rows = self.get_queryset().values_list(*declared, "facts").iterator(5000)
        return (self.record(*row, *self.own_facts.spread(facts)) for *row, facts in rows)

    def missing(self, found: Iterable[str]) -> list[str]:
        present = set(found)
        missing = super().missing(present | {"name"} if present.issuperset(HALVES) else present)
        return [] if missing == ["name"] and self._only_in_arabic(present) else missing

    @staticmethod
    def _only_in_arabic(found: Collection[str]) -> bool:
        return "name_ar" in found and not any(name in found for name in ("name", *HALVES))

    def exported_fields(self) -> list[str]:
        """These fields have their columns once some member has a value."""
        optional = ("phone", "rib", *PARTICULARS)
        unused = [n for n in optional if not Member.objects.exclude(**{n: ""}).exists()]
        return [name for name in self.fields if name not in unused]

    def lacking(self, table: Table) -> list[str]:
        """A number and one other column are enough for members who are in the register."""
        given, missing = table.fields(), super().lacking(table)
        enough = "member_number" in given and (len(given - {*HALVES}) > 1 or table.complete)
        self.left_out = missing if enough and self.stored else []
        return [] if self.left_out else missing

    def clean_columns(self) -> dict[str, list[Any]]:
        self.today = timezone.localdate()
        numbers, statuses = self.fields["member_number"].widget, self.fields["active"].widget
        numbers.known = self.stored
        statuses.questions, statuses.said = self.planned.questions, self.planned.meanings
        columns, cells = super().clean_columns(), self.planned.table.cells
        if "name" not in cells and all(half in cells for half in HALVES):
            pairs = zip(*(map(text_of, cells[half]) for half in HALVES), strict=True)
            columns["name"] = self.cleaner.column("name", list(map(" ".join, pairs)), HALVES[1])
        if self._only_in_arabic(cells) and not self.left_out:
            columns["name"] = self._names_from_arabic(columns["member_number"])
        if "office" in cells:
            columns["office"] = self._spelled_alike(columns["office"], columns["member_number"])
        self.rows = MemberRows(self.cleaner, self.stored, columns["member_number"], self.left_out)
        return columns | {name: [KEEP] * len(self.planned.table.rows) for name in self.left_out}

    def _names_from_arabic(self, numbers: list[Any]) -> list[Any]:
        """A new member takes the only name that the file has. The others keep theirs."""
        pairs = zip(numbers, self.planned.table.cells["name_ar"], strict=True)
        cells = [self.stored[n].name if n in self.stored else cell for n, cell in pairs]
        return self.cleaner.column("name", cells, "name_ar")

    def _spelled_alike(self, offices: list[Any], numbers: list[Any]) -> list[Any]:
        """An office is spelled as members outside the file have it, or else as most rows do."""
        given = {n for n, office in zip(numbers, offices, strict=True) if isinstance(office, str)}
        kept = Counter(old.office for number, old in self.stored.items() if number not in given)
        listed = Counter(office for office in offices if isinstance(office, str))
        usual: dict[tuple[str, ...], str] = {}
        for office, _count in (*kept.most_common(), *listed.most_common()):
            usual.setdefault(office_key(office), office)
        spellings = {office: usual[office_key(office)] for office in listed}
        return [spellings.get(office, office) for office in offices]

    def identify(self, row: int, new: Any) -> Any:
        return self.rows.resolve(row, new)

    def check(self, row: int, old: Any, new: Any) -> None:
        self.check_letters(row, "name", old, new)
        if old:
            self.rows.identity.check(row, old, new)
            self.own_facts.warn_of_emptied(self.cleaner, row, old, new)
        check_dates(self.cleaner, row, new, self.today)

    def review(self, plan: Plan) -> None:
        duplicates.warn_of_duplicates(plan, self.stored, self.cleaner)
        duplicates.warn_of_lost_zeros(plan, self.stored, self.cleaner)
        duplicates.warn_of_shared_ids(plan, self.stored, self.cleaner)
        self._warn_of_emptied_desks(plan)
        self.rows.review(plan)

    def _warn_of_emptied_desks(self, plan: Plan) -> None:
        """A file that renames an office leaves that office's desk with no members."""
        moves = [edit for edit in plan.changed if edit.old.office != edit.new.office]
        if not moves or not (desks := desk_offices()):
            return
        heads = Counter(old.office for old in self.stored.values())
        heads.subtract(edit.old.office for edit in moves)
        heads.update(edit.new.office for edit in (*moves, *plan.created))
        left = (name for name, count in heads.items() if count > 0 and name is not FAULTY)
        staying = set(map(office_key, left))
        emptied = set(map(office_key, desks.values())) - staying
        message = gettext(
            "After this import, the desk of the office “%(office)s” has no members. "
            "Ask an administrator to choose its new office."
        )
        for office, row in {edit.old.office: edit.row for edit in moves}.items():
            if office and office_key(office) in emptied:
                self.cleaner.warn(message, row or 0, "office", office=office)

    def save(self, plan: Plan, actor: Actor) -> None:
        store_members(plan, self._own_change, actor, self.own_facts)

    def _own_change(self, edit: Edit) -> Change:
        """The benefit has a trail entry of its own."""
        changes = self.differences(edit)
        changes.pop("last_benefit_year", None)
        if changes.keys() & self.own_facts.facts.keys():
            changes = {n: pair for n, pair in changes.items() if n not in self.own_facts.facts}
            old = edit.old and self.own_facts.gathered(edit.old)
            changes["facts"] = (old or None, self.own_facts.gathered(edit.new) or None)
        for name, form in _ON_THE_TRAIL.items():
            if any(pair := changes.pop(name, ("", ""))):
                changes[name] = (form(pair[0]), form(pair[1]))
        return self.change(edit, changes)
