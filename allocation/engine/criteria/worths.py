"""What terms are worth, for many requests at once. It uses whole numbers only.

A term is worked out as a column, with one value for each request. That is several times faster
than going through the terms for one request after another.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import lcm
from typing import TYPE_CHECKING, Any

from allocation.engine.criteria.data import Term
from allocation.engine.criteria.facts import FRACTION, Fact, Value
from allocation.engine.criteria.paper import criteria_of

if TYPE_CHECKING:
    from allocation.engine.data import Entry, Rules


class Worths:
    """Every worth is a numerator over `denominator`, which is the same for a whole season.

    `assumed` replaces facts by code, for every request, to answer "what if" questions.
    """

    def __init__(
        self,
        entries: Sequence["Entry"],
        rules: "Rules",
        assumed: Mapping[str, Value] | None = None,
    ) -> None:
        self.entries = entries
        self.rules = rules
        self.criteria = criteria_of(rules)
        # One hundredth is this many units, so that no term's division leaves a remainder.
        self._hundredth = lcm(*(term.per * self._scale(term) for term in self.criteria.terms))
        self.denominator = 100 * self._hundredth
        self._columns: dict[str, list[Any]] = {
            code: [value] * len(entries) for code, value in (assumed or {}).items()
        }

    def values(self, fact: Fact) -> list[Any]:
        if fact.code not in self._columns:
            rules, reader, code = self.rules, fact.reader, fact.code
            if reader:
                self._columns[code] = [reader(entry, rules) for entry in self.entries]
            else:
                self._columns[code] = [entry.facts.get(code) for entry in self.entries]
        return self._columns[fact.code]

    def total(self, terms: Sequence[Term]) -> list[int]:
        return list(map(sum, zip(*map(self.of, terms), strict=True)))

    def of(self, term: Term) -> list[int]:
        """A term whose fact is missing is worth 0. A run refuses such a request beforehand."""
        worths = self._unconditional(term)
        if term.when is None:
            return worths
        values = self.values(term.when.fact)
        passing = {value for value in set(values) if term.when.holds(value)}
        pairs = zip(worths, values, strict=True)
        return [worth if value in passing else 0 for worth, value in pairs]

    def _unconditional(self, term: Term) -> list[int]:
        if term.fact is None:
            return [self._units(term.fixed)] * len(self.entries)
        values = self.values(term.fact)
        if term.form == "each":
            scale = self._scale(term)
            rate = self._units(term.each) // (term.per * scale)
            if term.cap is None:
                return [rate * (value or 0) for value in values]
            cap = term.cap * scale
            return [rate * (cap if value > cap else value) if value else 0 for value in values]
        known = set(values) - {None}
        if term.form == "bands":
            starts = [start for start, _worth in term.bands]
            worths = [0, *(self._units(worth) for _start, worth in term.bands)]
            by_value = {value: worths[bisect_right(starts, value)] for value in known}
        else:
            table = dict(term.table)
            by_value = {value: self._units(table.get(value, term.otherwise)) for value in known}
        return [by_value.get(value, 0) for value in values]

    def _units(self, worth: Decimal | None) -> int:
        return int(100 * (worth or 0)) * self._hundredth

    def _scale(self, term: Term) -> int:
        """The number that stands for 1 among the values of the term's fact."""
        if term.fact and term.fact.kind == FRACTION:
            return self.rules.closes - self.rules.opens
        return 1
