"""What the weeks given prove about themselves.

A week leads to another when one of its guests ticked that one too. Room can be made in a week
exactly when a chain of such moves ends at a free unit.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from allocation.engine.data import SELECTED
from allocation.engine.stays.data import StayInputs, StayVerdict, WeekKey


class Occupancy:
    def __init__(self, inputs: StayInputs, verdicts: Sequence[StayVerdict]) -> None:
        self.free = dict(sorted((week.key, week.units) for week in inputs.weeks))
        self.last_turn = dict.fromkeys(self.free, 0)
        self.not_offered: list[WeekKey] = []
        ticked: dict[WeekKey, set[date]] = {key: set() for key in self.free}
        for verdict in verdicts:
            if (week := verdict.week) is None:
                continue
            if week not in self.free:
                self.not_offered.append(week)
                continue
            self.free[week] -= 1
            if verdict.outcome == SELECTED and verdict.wish and verdict.turn:
                self.last_turn[week] = max(self.last_turn[week], verdict.turn)
                wishes = inputs.wishes.get(verdict.entry.member_number, ())
                for wish in wishes[verdict.wish - 1 : verdict.wish]:
                    if (wish.centre, wish.type) == week[:2]:
                        ticked[week].update(wish.arrivals)
        self.sources: dict[WeekKey, list[WeekKey]] = {key: [] for key in self.free}
        for week, arrivals in ticked.items():
            for arrival in arrivals:
                self.sources[week[0], week[1], arrival].append(week)

    def overbooked(self) -> list[WeekKey]:
        return self.not_offered + [week for week, free in self.free.items() if free < 0]

    def closing_turns(self) -> dict[WeekKey, int | None]:
        """A week that leads to no free unit closed with the last guest of the weeks it leads to.

        From that turn on, those weeks were full of members who could go nowhere else.
        """
        seen: set[WeekKey] = set()
        never_closed = self._leading_to(self._with_free_units(1), seen)
        closed_at: dict[WeekKey, int | None] = dict.fromkeys(never_closed)
        for week in sorted(self.free, key=self.last_turn.__getitem__, reverse=True):
            closed_at |= dict.fromkeys(self._leading_to([week], seen), self.last_turn[week])
        return closed_at

    def needlessly_full(self) -> list[WeekKey]:
        """One more week can have a spare exactly when a full one leads to two free units."""
        weeks = self._leading_to(self._with_free_units(2), set())
        return sorted(week for week in weeks if self.free[week] == 0)

    def _with_free_units(self, at_least: int) -> list[WeekKey]:
        return [week for week, free in self.free.items() if free >= at_least]

    def _leading_to(self, ends: list[WeekKey], seen: set[WeekKey]) -> Iterator[WeekKey]:
        """Yields these weeks and all that lead to them, except those in `seen`, which it fills."""
        while ends:
            if (week := ends.pop()) not in seen:
                seen.add(week)
                ends += self.sources[week]
                yield week
