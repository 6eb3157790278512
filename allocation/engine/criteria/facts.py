"""The facts that criteria can use. Each built-in fact is declared here, and only here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

from allocation.engine.errors import gettext_noop

if TYPE_CHECKING:
    from allocation.engine.data import Entry, Rules

NUMBER = "number"
YES_NO = "yes_no"
CHOICE = "choice"
# A value from 0 to 1. It is read as whole seconds, out of the seconds in the request window.
FRACTION = "fraction"

Value = int | bool | str | None  # None where the register has no value and the fact no default
Entries = Sequence["Entry"]


@dataclass(frozen=True, slots=True)
class Fact:
    """A built-in fact, whose `name` is in the catalogue, or one of the register's own."""

    code: str
    kind: str
    name: str
    name_fr: str = ""
    name_ar: str = ""
    values: tuple[str, ...] = ()  # the choices; those of `category` depend on the register
    default: Value = None
    values_fr: tuple[str, ...] = ()  # empty, or the name of each choice
    values_ar: tuple[str, ...] = ()
    # It gives the values of many entries at once. A fact without one is in `Entry.facts`.
    reader: Callable[[Entries, "Rules"], list[Any]] | None = field(default=None, compare=False)

    @property
    def own(self) -> bool:
        return self.code not in BUILT_IN

    def read(self, entry: "Entry", rules: "Rules") -> Value:
        value: Value = self.read_all([entry], rules)[0]
        return value

    def read_all(self, entries: Entries, rules: "Rules") -> list[Any]:
        if self.reader:
            return self.reader(entries, rules)
        code = self.code
        return [entry.facts.get(code) for entry in entries]

    def to_json(self) -> dict[str, Any]:
        stored = {name: getattr(self, name) for name in _STORED}
        return stored | {name: list(getattr(self, name)) for name in _STORED_LISTS}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Fact":
        given = {name: stored[name] for name in _STORED if name in stored}
        given |= {name: tuple(stored.get(name, ())) for name in _STORED_LISTS}
        return cls(**given)


_STORED = ("code", "kind", "name", "name_fr", "name_ar", "default")
_STORED_LISTS = ("values", "values_fr", "values_ar")


def completed_years(born: date, on: date) -> int:
    return _years_since([born], on)[0]


def _years_since(days: list[date], on: date) -> list[int]:
    year, in_year = on.year, on.month * 32 + on.day
    years = [year - day.year - (in_year < day.month * 32 + day.day) for day in days]
    return [count if count > 0 else 0 for count in years]


def _years_waited(entries: Entries, rules: "Rules") -> list[int]:
    year = rules.year
    starts = [entry.last_benefit_year or entry.employment_date.year for entry in entries]
    return [year - start if start < year else 0 for start in starts]


def _never_benefited(entries: Entries, rules: "Rules") -> list[bool]:
    return [entry.last_benefit_year is None for entry in entries]


def _age(entries: Entries, rules: "Rules") -> list[int]:
    return _years_since([entry.birth_date for entry in entries], rules.age_date)


def _years_employed(entries: Entries, rules: "Rules") -> list[int]:
    return _years_since([entry.employment_date for entry in entries], rules.age_date)


def _children(entries: Entries, rules: "Rules") -> list[int]:
    return [entry.children for entry in entries]


def _marital_status(entries: Entries, rules: "Rules") -> list[str]:
    return [entry.marital_status for entry in entries]


def _category(entries: Entries, rules: "Rules") -> list[str]:
    return [entry.category for entry in entries]


def _seconds_early(entries: Entries, rules: "Rules") -> list[int]:
    closes = rules.closes
    return [closes - entry.submitted_at for entry in entries]


BUILT_IN: dict[str, Fact] = {
    fact.code: fact
    for fact in (
        Fact("years_waited", NUMBER, gettext_noop("Years waited"), reader=_years_waited),
        Fact("times_benefited", NUMBER, gettext_noop("Earlier benefits")),
        Fact("never_benefited", YES_NO, gettext_noop("Never benefited"), reader=_never_benefited),
        Fact("age", NUMBER, gettext_noop("Age"), reader=_age),
        Fact("years_employed", NUMBER, gettext_noop("Years employed"), reader=_years_employed),
        Fact("children", NUMBER, gettext_noop("Children"), reader=_children),
        Fact(
            "marital_status",
            CHOICE,
            gettext_noop("Family situation"),
            values=("married", "single", "divorced", "widowed"),
            reader=_marital_status,
        ),
        Fact("category", CHOICE, gettext_noop("Category"), reader=_category),
        Fact("earliness", FRACTION, gettext_noop("Early request"), reader=_seconds_early),
    )
}
