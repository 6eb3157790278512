from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members import bulk
from members.ledger import Awarded, ledger
from members.models import Benefit, Category, Member, Service, Subject
from members.roles import Actor
from members.spreadsheets import storing, twins
from members.spreadsheets.cells import text_of
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.date_widgets import BirthDateWidget, DateWidget, YearWidget
from members.spreadsheets.kinds.benefits import add_benefits, award_has_ended
from members.spreadsheets.own_contacts import OwnContacts
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.register_widgets import CategoryWidget, MemberNumberWidget, loosely
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.vocabulary import ACTIVITY
from members.spreadsheets.widgets import (
    CountWidget,
    EmailWidget,
    SituationWidget,
    TextWidget,
    YesNoWidget,
)
from members.spreadsheets.years import STAND_INS
from members.text import search_key
from members.trail import Change, record_many

HALVES = ("first_name", "last_name")
PLAIN = ("name", "birth_date", "employment_date", "marital_status", "children", "email", "active")
YOUNGEST_EMPLOYEE = 15


class MemberResource(SheetResource):
    title = gettext_lazy("Members")
    subject = Subject.MEMBER
    permissions = ("members.add_member", "members.change_member", "members.add_benefit")
    view_permission = "members.view_member"
    parts = {"first_name": gettext_lazy("first name"), "last_name": gettext_lazy("last name")}

    member_number = Column(gettext_lazy("member number"), MemberNumberWidget(may_be_new=True))
    name = Column(gettext_lazy("name"), TextWidget(200))
    category = Column(gettext_lazy("category"), CategoryWidget(), attribute="category__code")
    birth_date = Column(gettext_lazy("birth date"), BirthDateWidget())
    employment_date = Column(gettext_lazy("employment date"), DateWidget())
    marital_status = Column(gettext_lazy("family situation"), SituationWidget())
    children = Column(gettext_lazy("children"), CountWidget(0, 40, 0), blank=KEEP, default=0)
    last_benefit_year = Column(
        gettext_lazy("year of last benefit"), YearWidget(optional=True), optional=True, blank=KEEP
    )
    email = Column(gettext_lazy("e-mail"), EmailWidget(254), optional=True, blank="", default="")
    active = Column(
        gettext_lazy("active"), YesNoWidget(ACTIVITY), optional=True, blank=KEEP, default=True
    )

    class Meta:
        import_id_fields = ("member_number",)

    def get_queryset(self) -> QuerySet[Member]:
        latest = Benefit.objects.filter(member=OuterRef("pk")).order_by("-year").values("year")[:1]
        return Member.objects.annotate(last_benefit_year=Subquery(latest))

    def missing(self, found: Iterable[str]) -> list[str]:
        present = set(found)
        return super().missing(present | {"name"} if present.issuperset(HALVES) else present)

    def clean_columns(self) -> dict[str, list[Any]]:
        self.numbers = self.fields["member_number"].widget
        self.numbers.known, self.today = self.stored, timezone.localdate()
        columns, cells = super().clean_columns(), self.planned.table.cells
        if "name" not in cells and all(half in cells for half in HALVES):
            pairs = zip(*(map(text_of, cells[half]) for half in HALVES), strict=True)
            columns["name"] = self.cleaner.column("name", list(map(" ".join, pairs)), HALVES[1])
        self.contacts = OwnContacts(self.cleaner)
        alone = self.fields["birth_date"].widget.years_alone
        born = zip(self.planned.table.rows, cells["birth_date"], strict=True) if alone else ()
        self.year_only_rows = {row for row, cell in born if cell in alone}
        return columns

    def identify(self, row: int, new: Any) -> Any:
        old = self.stored.get(new.member_number)
        if old is None and self.stored and new.member_number is not FAULTY:
            # The register itself may have come from a file whose zeros were eaten.
            alike = [self.stored[n] for n in self.numbers.alike.get(loosely(new.member_number), ())]
            if old := next((other for other in alike if self._is(other, row, new)), None):
                new = new._replace(member_number=old.member_number)
                message = _("Taken as member %(member)s.")
                self.cleaner.warn(message, row, "member_number", member=old.member_number)
        if new.children is KEEP:
            message = _("This cell is empty. The number of children stays at %(count)s.")
            self.cleaner.warn(message, row, "children", count=old.children if old else 0)
        if old and row in self.year_only_rows and new.birth_date is not FAULTY:
            known = old.birth_date
            if known.year == new.birth_date.year and f"{known:%m-%d}" not in STAND_INS:
                message = _("The register has the whole date, %(date)s. It stays.")
                self.cleaner.warn(message, row, "birth_date", date=known)
                new = new._replace(birth_date=KEEP)
        return self._with_history(row, old, self.contacts.resolve(row, old, new)) if old else new

    def _is(self, stored: Any, row: int, new: Any) -> bool:
        """Many share a year of birth, so the day that stands for it proves nothing."""
        unsure = row in self.year_only_rows
        return twins.same_person(stored, new._replace(birth_date=None) if unsure else new)

    def _with_history(self, row: int, old: Any, new: Any) -> Any:
        """The year of the last benefit only ever adds to the history."""
        year, latest = new.last_benefit_year, old.last_benefit_year
        if year is None:
            return new._replace(last_benefit_year=KEEP)
        if year not in (latest, KEEP) and (awarded := self._awarded.get((old.member_number, year))):
            if awarded.ended:
                self.cleaner.warn(award_has_ended(), row, "last_benefit_year", year=year)
            return new._replace(last_benefit_year=KEEP)
        if isinstance(year, int) and latest and year < latest:
            message = _("The history has a later benefit, in %(year)s. It stays.")
            self.cleaner.warn(message, row, "last_benefit_year", year=latest)
            if (old.member_number, year) in self._history:
                return new._replace(last_benefit_year=KEEP)
        return new

    @cached_property
    def _awarded(self) -> Mapping[tuple[str, int], Awarded]:
        return ledger().awards_on_record()

    @cached_property
    def _history(self) -> set[tuple[str, int]]:
        return set(Benefit.objects.values_list("member__member_number", "year").iterator(5000))

    def check(self, row: int, old: Any, new: Any) -> None:
        self.check_letters(row, "name", old, new)
        if old and FAULTY not in (new.name, new.birth_date) and not self._is(old, row, new):
            message = _(
                "This number belongs to %(name)s, born on %(date)s. "
                "If both were wrong, correct them on the member's page first."
            )
            self.cleaner.fault(message, row, "member_number", name=old.name, date=old.birth_date)
        born, employed = new.birth_date, new.employment_date
        if born is FAULTY or employed is FAULTY:
            return
        if born > self.today:
            self.cleaner.fault(_("This date is in the future."), row, "birth_date")
        elif employed <= born:
            message = _("The employment date must be after the birth date, %(date)s.")
            self.cleaner.fault(message, row, "employment_date", date=born)
        elif employed > self.today:
            self.cleaner.warn(_("This date is in the future."), row, "employment_date")
        elif employed.year - born.year < YOUNGEST_EMPLOYEE:
            message = _("The member, born on %(date)s, was a child then.")
            self.cleaner.warn(message, row, "employment_date", date=born)
        if isinstance(new.last_benefit_year, int) and new.last_benefit_year < born.year:
            self.cleaner.fault(_("The member was not yet born."), row, "last_benefit_year")

    def review(self, plan: Plan) -> None:
        twins.warn_of_twins(plan, self.stored, self.cleaner)
        twins.warn_of_lost_zeros(plan, self.stored, self.cleaner)

    def save(self, plan: Plan, actor: Actor) -> None:
        categories, plain = dict(Category.objects.values_list("code", "pk")), attrgetter(*PLAIN)

        def rows(edits: list[Edit]) -> Iterator[tuple[Any, ...]]:
            for _row, _old, new in edits:
                key = search_key(new.member_number, new.name)
                yield (*plain(new), categories[new.category], key, new.member_number)

        # In the order of the indexes, which then grow at one end instead of all over.
        created, changed = (
            sorted(edits, key=attrgetter("new.member_number"))
            for edits in (plan.created, plan.changed)
        )
        names = (*PLAIN, "category", "search_key")
        bulk.insert(Member, (*names, "member_number"), rows(created))
        storing.update(Member, names, ("member_number",), rows(changed))
        edits = (*created, *changed)
        record_many(actor, (change for edit in edits if (change := self._own_change(edit)).changes))
        benefits = [
            (new.member_number, new.last_benefit_year, Service.SUBSIDY.value)
            for _row, old, new in edits
            if new.last_benefit_year not in (None, old and old.last_benefit_year)
        ]
        add_benefits(benefits, actor, assumed=True)

    def _own_change(self, edit: Edit) -> Change:
        """The benefit has a trail entry of its own."""
        changes = self.differences(edit)
        changes.pop("last_benefit_year", None)
        return self.change(edit, changes)
