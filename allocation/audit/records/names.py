"""The trail calls categories, centres and types by their names of the day. These give today's."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from allocation.audit.records.books import FORMS, money, prices_text, shares_text
from allocation.models import Centre, UnitType
from members.trail.reader import events
from members.trail.types.register import CATEGORY_CHANGED
from members.trail.types.seasons import INVENTORY_RENAMED

Renamed = dict[str, str]


class Names:
    """Today's name for each name that the trail used between two renamings."""

    def __init__(self, codes: Renamed, centres: Renamed, types: Renamed) -> None:
        self.codes, self.centres, self.types = codes, centres, types
        self.dated = cache(self._dated)
        self.forms: dict[str, Callable[[Any], Any]] = FORMS | {
            "category": self.category,
            "shares": self._shares,
            "price": self._prices,
            "week": self.dated,
            "wishes": self._wishes,
        }

    def form(self, name: str, value: Any) -> Any:
        """A value of the trail as `Stored` would give it."""
        return (self.forms[name](value) if value and name in self.forms else value) or None

    def category(self, code: str) -> str:
        return self.codes.get(code, code)

    def residence(self, text: str) -> str:
        if parts := self.split(text):
            centre, type_ = parts
            return f"{self.centres[centre]}, {self.types[type_]}"
        return text

    def split(self, text: str) -> tuple[str, str] | None:
        """A residence's centre and type, as the text names them.

        Some entries have the names in their writer's language, and a name may hold a comma.
        """
        for gap in re.finditer(", | · ", text):
            centre, type_ = text[: gap.start()], text[gap.end() :]
            if centre in self.centres and type_ in self.types:
                return centre, type_
        return None

    def _dated(self, text: str) -> str:
        """The text is a residence followed by dates of arrival. The residence gets today's name."""
        found = re.fullmatch(r"(.*)(?:, | · )([-\d ]+)", text, re.DOTALL)
        if not found:
            return text
        residence, arrivals = found.groups()
        return f"{self.residence(residence)}, {arrivals}"

    def _wishes(self, text: str) -> str:
        return "; ".join(map(self.dated, re.split(r"(?<=-\d\d-\d\d); ", text)))

    def _shares(self, text: str) -> str:
        pairs = re.findall(r"(.+?)=(\d+\.\d\d)(?:, |$)", text)
        return shares_text({self.category(code): money(share) for code, share in pairs})

    def prices(self, text: str) -> dict[str, str]:
        """The prices by today's category code, which is empty for the price that everyone pays."""
        parts = (part.rpartition(" ") for part in text.split(" / "))
        return {self.category(code): price for code, _gap, price in parts}

    def _prices(self, text: str) -> str:
        return prices_text(self.prices(text))


def split_week(name: str) -> tuple[str, str]:
    """The residence and the date of arrival in a week's name."""
    residence, _comma, arrival = name.rpartition(", ")
    return residence, arrival


def names_by_entry() -> dict[int, Names]:
    """The names in force from each renaming on, by its entry's number. The first are under 0."""
    codes: Renamed = {}
    centres, types = (
        {name: item.name for item in model.objects.all() for name in item.names if name}
        for model in (Centre, UnitType)
    )
    found = {}
    for event in events(CATEGORY_CHANGED, INVENTORY_RENAMED, member_number="", newest_first=True):
        found[event.number] = Names(dict(codes), dict(centres), dict(types))
        for name in event.changes:
            old = event.old(name)
            if not old or not isinstance(old, str):
                continue
            if event.type is INVENTORY_RENAMED:
                named = centres if event.key in centres else types
                named[old] = named.get(event.key, event.key)
            elif name == "code":
                codes[old] = codes.get(event.key, event.key)
    return found | {0: Names(codes, centres, types)}
