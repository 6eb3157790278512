"""The promises made in one centre and type, and which of its weeks can still take one more.

A set of weeks is a whole number with a bit for each. Promises are seated provisionally, only to
prove that they can all be kept; the program chooses the real weeks afterwards.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import reduce
from operator import or_


def bits(weeks: int) -> Iterator[int]:
    """Yields each week of a set, lowest bit first."""
    while weeks:
        lowest = weeks & -weeks
        yield lowest
        weeks ^= lowest


class Residence:
    def __init__(self, units: Mapping[date, int]) -> None:
        self.bit = {arrival: 1 << place for place, arrival in enumerate(units)}
        self.free = {self.bit[arrival]: count for arrival, count in units.items()}
        # A guest is known only by the set of weeks that they ticked. Each week counts its guests.
        self.seated: dict[int, Counter[int]] = {week: Counter() for week in self.free}
        # For each week, `exits` holds the set of weeks to which one of its guests could move.
        self.exits = dict.fromkeys(self.free, 0)
        self.closed_at: dict[date, int] = {}
        # `steps[n]` holds the weeks where n guests must slide to make room for one more.
        self.steps: list[int] = []
        self.open: set[date] = set(units)
        self._survey(0)

    def promise(self, arrivals: Iterable[date], turn: int) -> None:
        """Seats a guest, and moves others to make room. One of the arrivals must be open."""
        ticked = reduce(or_, map(self.bit.__getitem__, arrivals))
        slides = next(n for n, weeks in enumerate(self.steps) if weeks & ticked)
        week = self._seat(ticked, slides)
        for step in reversed(range(slides)):
            guest = next(guest for guest in self.seated[week] if guest & self.steps[step])
            self._unseat(guest, week)
            week = self._seat(guest, step)
        self.free[week] -= 1
        if slides or not self.free[week]:
            self._survey(turn)

    def _seat(self, guest: int, step: int) -> int:
        week = next(bits(guest & self.steps[step]))
        self.seated[week][guest] += 1
        self.exits[week] |= guest
        return week

    def _unseat(self, guest: int, week: int) -> None:
        guests = self.seated[week]
        guests[guest] -= 1
        if not guests[guest]:
            del guests[guest]
            self.exits[week] = reduce(or_, guests, 0)

    def _survey(self, turn: int) -> None:
        """Search back from the free units. A week that is not reached has closed."""
        self.steps, reached = [], 0
        step = sum(week for week, count in self.free.items() if count)
        while step:
            self.steps.append(step)
            reached |= step
            step = sum(w for w, exits in self.exits.items() if exits & step and not w & reached)
        if reached.bit_count() < len(self.open):
            closed = {arrival for arrival in self.open if not self.bit[arrival] & reached}
            self.open -= closed
            self.closed_at |= dict.fromkeys(closed, turn)
