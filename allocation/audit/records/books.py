"""One plain form for the records, whether they are read from the tables or from the trail."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from allocation.results.inputs import SETTINGS
from members.models.register import SCORED_FIELDS

Row = dict[str, Any]  # values as JSON has them; an empty one is left out
Key = tuple[str, int, str]  # the table, the year or 0, and what tells the row from its like
Folder = dict[Key, Row]
Books = defaultdict[str, Folder]  # by member number
SITE = ""  # the folder of what belongs to no member
MEMBER: Key = ("member", 0, "")
UNKNOWN = "?"  # the trail allows any value

FIELDS = {
    "category": ("name", "name_fr", "name_ar", "position"),
    "fact": (
        *("name", "name_fr", "name_ar", "kind"),
        *("values", "values_fr", "values_ar", "default"),
    ),
    "member": ("name", *SCORED_FIELDS, "facts", "email", "phone", "rib"),
    "season": (
        *(*SETTINGS, "opens", "closes", "amount", "needs_approval", "offer_days", "shares"),
        *("criteria", "budget"),
    ),
    "request": ("service", "submitted_at", "source", "withdrawn", "exclusion_reason", "party"),
    "wishes": ("wishes",),
    "week": ("nights", "units", "closed", "price"),
    "pin": ("reason", "subsidy_number", "week"),
    "batch": ("count", "total"),
    "payment": (
        *("batch", "service", "status", "amount", "given_back"),
        *("method", "reference", "moved_on"),
        *("member_number", "name", "rib"),
    ),
}


class Difference(NamedTuple):
    kind: str  # of `wording.SENTENCES`
    number: str
    key: Key
    field: str = ""
    expected: Any = None
    found: Any = None
    source: int = 0  # the trail entry or the run that it shows in


def money(value: Any) -> str | None:
    return f"{amount:.2f}" if value and (amount := Decimal(value)) else None


def moment(value: Any) -> str:
    text = str(value)
    return text if text.endswith("+00:00") else str(datetime.fromisoformat(text).astimezone(UTC))


FORMS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("amount", "budget", "total", "given_back"), money),
    **dict.fromkeys(("opens", "closes", "submitted_at"), moment),
    **dict.fromkeys(("birth_date", "employment_date", "moved_on"), str),
}


def filled(values: Mapping[str, Any]) -> Row:
    return {name: value for name, value in values.items() if value}


def shares_text(shares: Mapping[str, Any]) -> str:
    return ", ".join(f"{code}={money(n)}" for code, n in sorted(shares.items()) if money(n))


def prices_text(prices: Mapping[str, Any]) -> str:
    """By category code, or by "" for everyone else."""
    return " / ".join(f"{code} {Decimal(n):.2f}".strip() for code, n in sorted(prices.items()))


def file_award(folder: Folder, key: Key, row: Row) -> None:
    """One person may hold a number twice: as two records since merged, or after being put back."""
    both = (row, folder.get(key, row))
    folder[key] = max(both, key=lambda each: (each["status"] == "held", each["status"]))
