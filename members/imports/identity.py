"""Which member a row of the members file is about."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from members.base.text import western
from members.imports import duplicates
from members.imports.register_widgets import MemberNumberWidget, loosely
from members.register.duplicates import name_words
from members.spreadsheets.cleaning import FAULTY, Cleaner, Mark
from members.spreadsheets.questions import CORRECT, SAME, YES
from members.spreadsheets.values.cells import tidy

Stored = dict[str, Any]


class Identity:
    def __init__(
        self, cleaner: Cleaner, stored: Stored, numbers: MemberNumberWidget, listed: list[Any]
    ) -> None:
        """`listed` is the file's column of numbers, as the register spells them."""
        self.cleaner, self.stored, self.numbers, self.column = cleaner, stored, numbers, listed
        self.listed = set(listed)
        self.table, self.questions = cleaner.table, cleaner.plan.questions
        self.year_only_rows: set[int] = set()

    def match(self, row: int, new: Any) -> Any:
        """For a number that is not in the register. If staff agree, a member takes it."""
        # The register itself may have come from a file whose zeros were eaten.
        for number in self.numbers.alike.get(loosely(new.member_number), ()):
            if (old := self.stored.get(number)) and self._surely(old, row, new):
                self.listed.add(number)
                self.cleaner.warn(
                    _("Taken as member %(member)s."), row, "member_number", member=number
                )
                return new._replace(member_number=number)
        if isinstance(new.name, Mark):
            return new
        born = self._absent.get(new.birth_date, [])
        fits = [old for old in born if name_words(old.name) == name_words(new.name)]
        if len(fits) == 1:
            names = {"name": new.name, "new": new.member_number, "old": fits[0].member_number}
            text = _("Is %(new)s the new number of %(name)s, who is member %(old)s today?")
            if self.questions.ask(SAME, new.member_number, text % names) == YES:
                born.remove(fits[0])
                self.stored[new.member_number] = self.stored.pop(fits[0].member_number)
        return new

    def is_superseded(self, row: int, new: Any) -> bool:
        """HR may list a merged member under both numbers. Today's number has the say."""
        if not self.numbers.former or self._written(row) not in self.numbers.former:
            return False
        if superseded := new.member_number in self._written_in_full:
            message = _("Left out: this is a former number of member %(member)s, who has a row.")
            self.cleaner.warn(message, row, "member_number", member=new.member_number)
        return superseded

    def check(self, row: int, old: Any, new: Any) -> None:
        """A row must not put another person in a member's place."""
        if FAULTY in (new.name, new.birth_date) or new.name == old.name:
            return
        names = {"name": old.name, "date": old.birth_date, "member": old.member_number}
        if self._written(row) != new.member_number:  # a guess is never open to confirmation
            if not self._surely(old, row, new):
                message = _(
                    "This number belongs to %(name)s, born on %(date)s, who is member %(member)s. "
                    "Write that number in full to correct them, or add the new member by hand."
                )
                self.cleaner.fault(message, row, "member_number", **names)
        elif not duplicates.same_person(old, self._proof(row, new)):
            text = _("Is member %(member)s, %(name)s, really %(new)s, born on %(born)s?")
            text %= names | {"new": new.name, "born": new.birth_date}
            if self.questions.ask(CORRECT, old.member_number, text) != YES:
                message = _(
                    "This number belongs to %(name)s, born on %(date)s. "
                    "If both were wrong, confirm the correction."
                )
                self.cleaner.fault(message, row, "member_number", **names)
        elif "birth_date" not in self.table.cells and not _share_a_word(old, new):
            message = _("This replaces the name %(name)s. Check that it is the same person.")
            self.cleaner.warn(message, row, "name", name=old.name)

    def _surely(self, old: Any, row: int, new: Any) -> bool:
        """Enough to go on when the numbers are not written alike."""
        if isinstance(new.name, Mark):
            return False
        return duplicates.same_person(old, self._proof(row, new)) and (
            _share_a_word(old, new) or duplicates.same_person(old, new._replace(birth_date=None))
        )

    def _proof(self, row: int, new: Any) -> Any:
        """Many share a year of birth, so the day that stands for it proves nothing."""
        return new._replace(birth_date=None) if row in self.year_only_rows else new

    def _written(self, row: int) -> str:
        cell = self.table.cells["member_number"][bisect_left(self.table.rows, row)]
        return western(tidy(cell)).lstrip("'")

    @cached_property
    def _written_in_full(self) -> set[str]:
        rows = zip(self.table.rows, self.column, strict=True)
        return {number for row, number in rows if self._written(row) not in self.numbers.former}

    @cached_property
    def _absent(self) -> dict[Any, list[Any]]:
        """Members who are not in the file, by birth date."""
        found = defaultdict(list)
        for number, record in self.stored.items():
            if number not in self.listed:
                found[record.birth_date].append(record)
        return found


def _share_a_word(old: Any, new: Any) -> bool:
    return bool({word for word in name_words(old.name) if len(word) > 2} & name_words(new.name))
