"""What goes into a stay run and what comes out. A centre or a type is any text that names it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from allocation.engine.data import Entry, Result, Rules, Verdict

MOST_WISHES = 50
WeekKey = tuple[str, str, date]  # centre, type, arrival


@dataclass(frozen=True, slots=True)
class Week:
    centre: str
    type: str
    arrival: date
    nights: int
    units: int

    @property
    def key(self) -> WeekKey:
        return self.centre, self.type, self.arrival


@dataclass(frozen=True, slots=True)
class Wish:
    """A wish with no week left keeps its number, and is always missed."""

    centre: str
    type: str
    arrivals: tuple[date, ...]


@dataclass(frozen=True, slots=True)
class StayPin:
    member_number: str
    centre: str
    type: str
    arrival: date

    @property
    def key(self) -> WeekKey:
        return self.centre, self.type, self.arrival


@dataclass(frozen=True, slots=True)
class StayInputs:
    rules: Rules  # with `service="resort"`
    entries: tuple[Entry, ...]
    weeks: tuple[Week, ...]
    wishes: Mapping[str, tuple[Wish, ...]]  # by member number, best first
    pins: tuple[StayPin, ...] = ()


@dataclass(slots=True, unsafe_hash=True)
class StayVerdict(Verdict):
    """A pin has a week only, and a waiting member a turn only. Nobody has a subsidy number."""

    turn: int | None = None
    wish: int | None = None  # from 1
    week: WeekKey | None = None


@dataclass(frozen=True, slots=True)
class StayResult(Result):
    """In the ledger, `quota` and `seats` are both the stays that the category holds."""

    verdicts: tuple[StayVerdict, ...]
    closed_at: Mapping[WeekKey, int | None]  # None for a week that never closed
    weeks_with_a_spare: int


@dataclass(frozen=True, slots=True)
class Forecast:
    """All that a run decides except the week of each promise."""

    turns: Mapping[str, int]  # by member number, in turn order
    promises: Mapping[str, int]  # member number to wish number, in turn order
    closed_at: Mapping[WeekKey, int | None]
    housed: int  # promises and pins


@dataclass(frozen=True, slots=True)
class Loss:
    entry: Entry
    before: int  # the number of the wish promised
    after: int | None  # None when the member would wait
