from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.roles import Actor
from members.imports.corrected import Corrected
from members.imports.register_widgets import MemberNumberWidget, ServiceWidget
from members.models import Benefit, Member, Service, Subject
from members.register.ledger import Awarded, ledger
from members.register.vocabulary import TITLES
from members.spreadsheets.cleaning import KEEP
from members.spreadsheets.plan import Plan
from members.spreadsheets.resource import Column, SheetResource
from members.spreadsheets.values.date_widgets import YearWidget
from members.trail.chain import record_many


class BenefitResource(SheetResource):
    """Adds to the history. It removes nothing, and changes only a service that was assumed."""

    title = gettext_lazy("Benefit history")
    subject = Subject.BENEFIT
    permissions = ("members.add_benefit",)
    view_permission = "members.view_benefit"
    known_titles = TITLES
    parts = {"stay": gettext_lazy("date of the stay")}

    member_number = Column(
        gettext_lazy("member number"), MemberNumberWidget(), attribute="member__member_number"
    )
    year = Column(gettext_lazy("year"), YearWidget())
    service = Column(gettext_lazy("service"), ServiceWidget(), optional=True, blank=KEEP)

    class Meta:
        import_id_fields = ("member_number", "year", "service")

    def get_queryset(self) -> QuerySet[Benefit]:
        return Benefit.objects.order_by("member__member_number", "year", "service")

    def missing(self, found: Iterable[str]) -> list[str]:
        return super().missing("year" if name == "stay" else name for name in found)

    def clean_columns(self) -> dict[str, list[Any]]:
        cells, column = self.planned.table.cells, self.cleaner.column
        source = "stay" if "stay" in cells and "year" not in cells else "year"
        self.listed: set[tuple[Any, ...]] = set()
        return {
            "member_number": column("member_number"),
            "year": column("year", cells.get(source), source),
            "service": column("service"),
        }

    @cached_property
    def awarded(self) -> Mapping[tuple[str, int], Awarded]:
        return ledger().awards_on_record()

    def identify(self, row: int, new: Any) -> Any:
        """With no service named, a row is the member's record of that year, if there is one."""
        if new.service is KEEP:
            stay = "stay" in self.planned.table.cells or (*new[:2], "resort") in self.stored
            if (awarded := self.awarded.get(new[:2])) and Service.SUBSIDY not in awarded.services:
                stay = True
            new = new._replace(service=(Service.RESORT if stay else Service.SUBSIDY).value)
        self.listed.add(tuple(new))
        return new

    def review(self, plan: Plan) -> None:
        """A stay in a year whose service was assumed is that benefit, not a second one."""
        guesses = set(Benefit.objects.filter(assumed=True).values_list(*self.paths()))
        self.confirmed, created = guesses & self.listed, []
        corrected = Corrected(self.cleaner)
        for edit in plan.created:
            old = edit.new._replace(service=Service.SUBSIDY.value)
            awarded = self.awarded.get(edit.new[:2])
            if awarded and edit.new.service in awarded.services:
                plan.unchanged += 1
                self.cleaner.warn(award_has_ended(), edit.row or 0, "member_number", year=old.year)
            elif corrected.denies(edit.row or 0, "member_number", *edit.new[:2]):
                plan.unchanged += 1
            elif old in guesses and old not in self.listed:
                plan.changed.append(edit._replace(old=old))
            else:
                created.append(edit)
        plan.created = created

    def refuse_repeat(self, row: int, new: Any, first_row: int, first: Any) -> None:
        if "stay" in self.planned.table.cells:  # two stays in a year are one benefit
            message = _("Row %(first)s already gives this member's benefit for that year.")
            self.cleaner.warn(message, row, "member_number", first=first_row)
        else:
            super().refuse_repeat(row, new, first_row, first)

    def save(self, plan: Plan, actor: Actor) -> None:
        add_benefits([edit.new for edit in plan.created], actor)
        ledger().name_services([*self.confirmed, *(edit.new for edit in plan.changed)])
        changes = ((self.change(edit, self.differences(edit)), edit) for edit in plan.changed)
        record_many(actor, (replace(change, key=str(edit.new.year)) for change, edit in changes))


def award_has_ended() -> str:
    return _("This member's award of %(year)s has ended, so it is no benefit. Nothing is added.")


def add_benefits(benefits: list[tuple[str, int, str]], actor: Actor, assumed: bool = False) -> None:
    """Each is a member number, a year and a service."""
    ledger().add_benefits(benefits, actor, assumed)


def member_ids() -> dict[str, int]:
    return dict(Member.objects.order_by().values_list("member_number", "pk"))
