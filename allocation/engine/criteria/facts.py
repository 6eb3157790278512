"""The facts that criteria can use. Each built-in fact is declared here, and only here."""

from collections.abc import Callable, Mapping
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
    # A fact without a reader is looked up in `Entry.facts`.
    reader: Callable[["Entry", "Rules"], Value] | None = field(default=None, compare=False)

    @property
    def own(self) -> bool:
        return self.code not in BUILT_IN

    def read(self, entry: "Entry", rules: "Rules") -> Value:
        if self.reader:
            return self.reader(entry, rules)
        return entry.facts.get(self.code)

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
    years = on.year - born.year - (on.month * 32 + on.day < born.month * 32 + born.day)
    return years if years > 0 else 0


def _years_waited(entry: "Entry", rules: "Rules") -> int:
    since = entry.last_benefit_year
    years = rules.year - (entry.employment_date.year if since is None else since)
    return years if years > 0 else 0


def _never_benefited(entry: "Entry", rules: "Rules") -> bool:
    return entry.last_benefit_year is None


def _age(entry: "Entry", rules: "Rules") -> int:
    return completed_years(entry.birth_date, rules.age_date)


def _years_employed(entry: "Entry", rules: "Rules") -> int:
    return completed_years(entry.employment_date, rules.age_date)


def _children(entry: "Entry", rules: "Rules") -> int:
    return entry.children


def _marital_status(entry: "Entry", rules: "Rules") -> str:
    return entry.marital_status


def _category(entry: "Entry", rules: "Rules") -> str:
    return entry.category


def _seconds_early(entry: "Entry", rules: "Rules") -> int:
    return rules.closes - entry.submitted_at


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
