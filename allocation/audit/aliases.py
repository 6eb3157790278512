"""A run's pseudonyms, for pages that need only one or two of them."""

from bisect import bisect_left

from allocation.models import Run
from members.jobs.packed import Packed


def alias(place: int, count: int) -> str:
    return f"P{place:0{max(6, len(str(count)))}}"


class Aliases:
    def __init__(self, run: Run) -> None:
        self.numbers = Packed(sorted(run.decisions.values_list("member_number", flat=True)))

    def of(self, number: str) -> str | None:
        at = bisect_left(self.numbers, number)
        return alias(at + 1, len(self.numbers)) if self.numbers[at : at + 1] == [number] else None

    def behind(self, typed: str) -> str:
        """The member number that a pseudonym stands for, unless it is a member number itself."""
        place, count = int(typed[1:]), len(self.numbers)
        if self.of(typed) or not 0 < place <= count or alias(place, count) != typed:
            return typed
        return str(self.numbers[place - 1])
