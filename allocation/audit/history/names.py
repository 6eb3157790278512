"""From the trail's words for a member or a week to the bundle's."""

from collections import Counter
from collections.abc import Iterable
from itertools import product

from allocation.audit.records.names import Names, Renamed, names_by_entry
from allocation.audit.seals.prices import ALL, payer_codes
from allocation.audit.stay_tables import plain_names
from allocation.models import Centre, Run, UnitType
from allocation.models.stay import Named, relabelled
from allocation.results.stays.inventory import key_of_week, weeks_in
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

    def __init__(self, run: Run, published_at: int) -> None:
        """`published_at` is that entry's number."""
        self.periods = names_by_entry()
        then, keys = self._names_at(published_at), [week.key for week in run.weeks.values()]
        centres = _shown((key[0] for key in keys), then.centres, Centre.objects.all())
        types = _shown((key[1] for key in keys), then.types, UnitType.objects.all())
        self.by_words = {
            f"{centre}, {type_}, ": f"{centres[centre]} | {types[type_]}"
            for centre, type_ in product(centres, types)
        }
        self.by_id = {week.pk: self._name(str(key_of_week(week))) for week in weeks_in(run.season)}
        codes, known = payer_codes(run), Category.objects.values_list("code", "pk")
        self.payers = {"": ALL} | {code: codes[str(pk)] for code, pk in known if str(pk) in codes}

    def name(self, words: str, entry: TrailEntry) -> str:
        return self._name(self._names_at(entry.number).dated(words))

    def prices(self, entry: TrailEntry) -> dict[str, str]:
        """Those of the week that the entry adds."""
        text = entry.changes.get("price", (None, None))[1]
        given = self._names_at(entry.number).prices(text) if text else {}
        return relabelled(given, self.payers)

    def _name(self, words_today: str) -> str:
        return f"{self.by_words.get(words_today[:-10], NOBODY)} | {words_today[-10:]}"

    def _names_at(self, number: int) -> Names:
        return self.periods[max(since for since in self.periods if since <= number)]


def _shown(frozen: Iterable[str], today: Renamed, items: Iterable[Named]) -> dict[str, str]:
    """By today's name. What the run knew keeps the name that it had, and nothing else takes it."""
    own = {today.get(name, name): name for name in frozen}
    taken = set(own.values())
    for name in sorted({item.name for item in items} - own.keys()):
        own[name] = f"={name}" if name in taken else name  # not plain, so it goes by its place
    shown = plain_names(own.values())
    return {name: shown[then] for name, then in own.items()}
