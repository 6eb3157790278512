from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.roles import Actor
from members.base.season_keys import SUMMER
from members.imports import history_questions as questions
from members.imports.corrected import Corrected
from members.imports.history_shapes import OtherYearsDate, column_for_each_year, said_by_sheet
from members.imports.programmes import ProgrammeWidget
from members.imports.register_widgets import ServiceWidget
from members.models import Benefit, Member, Programme, Service, Subject
from members.register.ledger import Awarded, Claim, ledger
from members.register.vocabulary import TITLES
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.formats import limits
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.values.cells import Cell
from members.spreadsheets.values.date_widgets import YearWidget
from members.spreadsheets.values.widgets import PriceWidget
from members.spreadsheets.wide import says_nothing
from members.trail.chain import record_many
from members.trail.events import Change
from members.trail.types.register import BENEFIT_CHANGED

_AMOUNT_TITLES = """amount, amount paid, amount awarded, montant, montant versé, montant payé,
    montant accordé, montant de la subvention, montant subvention, المبلغ, مبلغ المنحة,
    المبلغ المدفوع | somme, sum"""

# Beside a column for each year, a title with one of these words is not ignored unasked.
_OF_A_BENEFIT = " ".join(("amount montant مبلغ", *map(str, range(1900, 2100))))


class _AmountWidget(PriceWidget):
    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        if isinstance(value, OtherYearsDate) or says_nothing(value):
            return KEEP
        return super().clean(value)


class BenefitResource(SheetResource):
    """Adds to the history. It removes nothing, and changes only amounts and assumed services."""

    title = gettext_lazy("Benefit history")
    subject = Subject.BENEFIT
    permissions = ("members.add_benefit",)
    view_permission = "members.view_benefit"
    known_titles = TITLES | {"amount": _AMOUNT_TITLES}
    shapes = (column_for_each_year,)
    said_by_sheet = staticmethod(said_by_sheet)
    most_unfolded = limits.UNFOLDED_BENEFITS
    parts = {"stay": gettext_lazy("date of the stay")}

    member_number = Column(
        gettext_lazy("member number"),
        questions.PastMemberWidget(),
        attribute="member__member_number",
    )
    year = Column(gettext_lazy("year"), YearWidget())
    service = Column(gettext_lazy("service"), ServiceWidget(), optional=True, blank=KEEP)
    programme = Column(
        gettext_lazy("programme"), ProgrammeWidget(), optional=True, blank=SUMMER, default=SUMMER
    )
    amount = Column(gettext_lazy("amount (MAD)"), _AmountWidget(), optional=True, blank=KEEP)

    class Meta:
        import_id_fields = ("member_number", "year", "service", "programme")

    def exported_fields(self) -> list[str]:
        """A foundation with only the summer, or with no amounts, has no column for that."""
        used = {
            "programme": Programme.objects.exists(),
            "amount": Benefit.objects.exclude(amount=None).exists(),
        }
        return [name for name in super().exported_fields() if used.get(name, True)]

    def get_queryset(self) -> QuerySet[Benefit]:
        return Benefit.objects.order_by("member__member_number", "year", "service", "programme")

    def missing(self, found: Iterable[str]) -> list[str]:
        return super().missing("year" if name == "stay" else name for name in found)

    def clean_columns(self) -> dict[str, list[Any]]:
        table, column = self.planned.table, self.cleaner.column
        if table.unfolded:
            self.telling_words = {"": _OF_A_BENEFIT}
        source = "stay" if "stay" in table.cells and "year" not in table.cells else "year"
        self.listed: set[tuple[Any, ...]] = set()
        self._unregistered: list[tuple[int, str]] = []
        self._repeats: list[questions.Repeat] = []
        numbers, years = column("member_number"), column("year", table.cells.get(source), source)
        programmes = [SUMMER if code is KEEP else code for code in column("programme")]
        given = zip(table.rows, numbers, years, column("service"), programmes, strict=True)
        services = [self._service(*each) for each in given]
        keys = list(zip(numbers, years, services, programmes, strict=True))
        return {
            "member_number": numbers,
            "year": years,
            "service": services,
            "programme": programmes,
            "amount": _added_up(keys, questions.settled_amounts(self.cleaner)),
        }

    @cached_property
    def awarded(self) -> Mapping[tuple[str, int], Awarded]:
        return self._awards_in(SUMMER)

    @cached_property
    def _awards_in(self) -> Callable[[str], Mapping[tuple[str, int], Awarded]]:
        return cache(lambda programme: ledger().awards_on_record(programme=programme))

    def _service(self, row: int, number: Any, year: Any, named: Any, programme: Any) -> Any:
        """With no service named, a row is the member's record of that year, if there is one."""
        if named is not KEEP or programme is FAULTY:
            return named
        awarded = self._awards_in(programme).get((number, year))
        stay = (
            self.cleaner.has_column(row, "stay")
            or (number, year, Service.RESORT.value, programme) in self.stored
            or (awarded and Service.SUBSIDY not in awarded.services)
        )
        return (Service.RESORT if stay else Service.SUBSIDY).value

    def identify(self, row: int, new: Any) -> Any:
        if isinstance(new.member_number, questions.Unregistered):
            self._unregistered.append((row, new.member_number))
            return None
        self.listed.add(self.key_of(new))
        return new

    def check(self, row: int, old: Any, new: Any) -> None:
        """Several amounts can add up to more than one may be."""
        if isinstance(new.amount, Decimal) and not _AmountWidget().fits(str(new.amount)):
            self.cleaner.fault(_("Write a sum in dirhams, like 1500 or 1500.50."), row, "amount")

    def review(self, plan: Plan) -> None:
        """A stay in a year whose service was assumed is that benefit, not a second one."""
        questions.ask_about_unregistered(self.cleaner, self._unregistered)
        questions.ask_about_other_years(self.cleaner)
        questions.ask_about_repeats(self.cleaner, self._repeats)
        self._keep_awards(plan)
        guesses = self._keys(assumed=True)
        self.confirmed, created = guesses & self.listed, []
        corrected = Corrected(self.cleaner)
        for edit in plan.created:
            number, year, service, programme = self.key_of(edit.new)
            guess = (number, year, Service.SUBSIDY.value, programme)
            awarded = self._awards_in(programme).get((number, year))
            if awarded and service in awarded.services:
                plan.unchanged += 1
                self.cleaner.warn(award_has_ended(), edit.row or 0, "member_number", year=year)
            elif corrected.denies(edit.row or 0, "member_number", number, year, programme):
                plan.unchanged += 1
            elif guess in guesses and guess not in self.listed:
                plan.changed.append(edit._replace(old=self.stored[guess]))
            else:
                created.append(edit)
        plan.created = created

    def _keys(self, **conditions: bool) -> set[tuple[Any, ...]]:
        paths = ("member__member_number", "year", "service", "programme")
        return set(Benefit.objects.filter(**conditions).values_list(*paths))

    def _keep_awards(self, plan: Plan) -> None:
        """What this site awarded has its amount in the award, which no file changes."""
        awards = self._keys(awarded=True) if plan.changed else set()
        edits, plan.changed = plan.changed, []
        for edit in edits:
            if self.key_of(edit.new) in awards:
                plan.unchanged += 1
                message = _("This benefit was awarded on this site, so the amount is not read.")
                self.cleaner.warn(message, edit.row or 0, "amount")
            else:
                plan.changed.append(edit)

    def refuse_repeat(self, row: int, new: Any, first_row: int, first: Any) -> None:
        """Dated stays with no amounts to add up are plainly one benefit. Otherwise staff say."""
        if self.cleaner.has_column(row, "stay") and not self.cleaner.has_column(row, "amount"):
            questions.warn_of_repeat(self.cleaner, row, first_row)
        else:
            self._repeats.append(questions.Repeat(row, first_row, new.member_number))

    def save(self, plan: Plan, actor: Actor) -> None:
        created, changed = [e.new for e in plan.created], [e.new for e in plan.changed]
        renamed = [edit.new for edit in plan.changed if edit.new.service != edit.old.service]
        named = [*self.confirmed, *renamed]
        for code in sorted({row[3] for row in (*created, *named, *changed)}):
            amounts = _amounts(created, code)
            ledger().add_benefits(_claims(created, code), actor, programme=code, amounts=amounts)
            ledger().name_services(_claims(named, code), code)
            ledger().set_past_amounts(_amounts(changed, code), code)
        record_many(actor, map(self._changed, plan.changed))

    def _changed(self, edit: Edit) -> Change:
        """It always names the service, since a member may have had both in that year."""
        new = edit.new
        changes = {"service": (edit.old.service, new.service)} | self.differences(edit)
        return BENEFIT_CHANGED(
            changes, key=new.year, member=new.member_number, programme=new.programme
        )


def _added_up(keys: list[Any], amounts: list[Any]) -> list[Any]:
    """For each row, the sum of all the rows that are about its benefit."""
    totals: dict[Any, Decimal] = {}
    for key, amount in zip(keys, amounts, strict=True):
        if isinstance(amount, Decimal):
            totals[key] = totals.get(key, 0) + amount
    return [totals.get(key, amount) for key, amount in zip(keys, amounts, strict=True)]


def _amounts(records: Iterable[Any], programme: str) -> dict[Claim, Decimal]:
    own = (each for each in records if each.programme == programme)
    return {each[:3]: each.amount for each in own if each.amount is not None}


def _claims(rows: Iterable[Any], programme: str) -> list[Claim]:
    return [row[:3] for row in rows if row[3] == programme]


def award_has_ended() -> str:
    return _("This member's award of %(year)s has ended, so it is no benefit. Nothing is added.")


def add_benefits(benefits: list[tuple[str, int, str]], actor: Actor, assumed: bool = False) -> None:
    """Each is a member number, a year and a service."""
    ledger().add_benefits(benefits, actor, assumed)


def member_ids() -> dict[str, int]:
    return dict(Member.objects.order_by().values_list("member_number", "pk"))
