"""From the trail's words for a member or a week to the bundle's."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import product

from allocation.audit.records.names import Names, names_by_entry
from allocation.audit.seals.prices import by_code
from allocation.audit.stay_tables import plain_names
from allocation.models import Run, Week
from allocation.models.stay import EVERYONE, Named
from members.models import Category, Subject, TrailEntry, Verb

NOBODY = "?"


class Register:
    """Each member's pseudonym and standing, by their number at the entry that is being read."""

    def __init__(self, year: int) -> None:
        self.year = year
        self.alias: dict[str, str] = {}
        self.removed = ""  # whose request was last removed: in a merge, the one that does not stand
        self.inactive: set[str] = set()
        self.benefits: Counter[str] = Counter()  # of that year, other than this site's awards

    def name(self, number: str) -> str:
        return self.alias.get(number, NOBODY)

    def standing(self, number: str) -> dict[str, bool]:
        return {"inactive": number in self.inactive, "already_benefited": self.benefits[number] > 0}

    def follow(self, entry: TrailEntry) -> None:
        number, changes = entry.member_number, entry.changes
        if entry.verb not in (Verb.CREATED, Verb.CHANGED, Verb.DELETED, Verb.MERGED):
            return
        if entry.subject == Subject.BENEFIT:
            old, new = changes.get("year", (None, None))
            self.benefits[number] += (new == self.year) - (old == self.year)
            return
        if entry.verb in (Verb.CHANGED, Verb.MERGED) and "member_number" in changes:
            self._carry(changes["member_number"][0], number, entry.verb == Verb.MERGED)
        if "active" in changes:
            (self.inactive.add if changes["active"][1] is False else self.inactive.discard)(number)

    def _carry(self, old: str, new: str, merged: bool) -> None:
        if old in self.alias:
            own = self.alias.pop(old)
            if new not in self.alias or self.removed == new:
                self.alias[new] = own
        self.benefits[new] += self.benefits.pop(old, 0)
        if old in self.inactive and not merged:
            self.inactive.add(new)
        self.inactive.discard(old)


class Weeks:
    """The trail calls a week by the names of its day, in the language of whoever acted."""

    def __init__(self, run: Run) -> None:
        self.run = run
        weeks = list(Week.objects.filter(residence__season=run.season_id).order_by("pk"))
        places = {each.pk: each for each in run.season.residences.select_related("centre", "type")}
        frozen = [week.key[:2] for week in run.weeks.values()]
        # A residence that the run knew keeps the names that it had then.
        own = {pk: (each.centre.name, each.type.name) for pk, each in places.items()}
        own |= {w.residence_id: run.weeks[w.pk].key[:2] for w in weeks if w.pk in run.weeks}
        centres, types = (plain_names(pair[i] for pair in (*frozen, *own.values())) for i in (0, 1))
        shown = {pk: f"{centres[centre]} | {types[type_]}" for pk, (centre, type_) in own.items()}
        self.by_id = {week.pk: f"{shown[week.residence_id]} | {week.arrival}" for week in weeks}
        renames = TrailEntry.objects.filter(
            member_number="", subject=Subject.WEEK, season_year=None
        ).order_by("-number")
        self.by_words: dict[str, str] = {}
        for pk, place in places.items():
            names = product(_names(place.centre, renames), _names(place.type, renames))
            for (centre, type_), gap in product(names, (", ", " · ")):
                self.by_words.setdefault(f"{centre}{gap}{type_}{gap}", shown[pk])
        for pk, place in places.items():  # today's names come before any that they once had
            self.by_words[f"{place.centre.name}, {place.type.name}, "] = shown[pk]

    def name(self, words: str) -> str:
        return f"{self.by_words.get(words[:-10], NOBODY)} | {words[-10:]}"

    def prices(self, entry: TrailEntry) -> dict[str, str]:
        """Those of the week that the entry adds."""
        if not (text := entry.changes.get("price", (None, None))[1]):
            return {}
        names = self._periods[max(since for since in self._periods if since < entry.number)]
        given = names.prices(text).items()
        return by_code(self.run, {self._payers.get(code, NOBODY): price for code, price in given})

    @cached_property
    def _periods(self) -> dict[int, Names]:
        return names_by_entry()

    @cached_property
    def _payers(self) -> dict[str, str]:
        known = Category.objects.values_list("code", "pk")
        return {"": EVERYONE} | {code: str(pk) for code, pk in known}


def _names(item: Named, renames: Iterable[TrailEntry]) -> set[str]:
    found, name = set(item.names), item.name
    for entry in renames:
        if entry.key == name:
            found |= {old for old, _new in entry.changes.values()}
            name = entry.changes.get("name", (name,))[0]
    return found - {""}
