"""A week as a stay run saw it, and the wishes that its decisions keep."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

from allocation.engine.stays import WeekKey
from members.models.register import local_name


@dataclass(frozen=True)
class FrozenWeek:
    id: int
    centres: tuple[str, str, str]  # the name, in French, in Arabic
    types: tuple[str, str, str]
    beds: int
    arrival: date
    nights: int
    units: int  # those that were open
    prices: dict[str, str]
    closed_at: int | None = None
    held: int = 0
    ticked: int = 0  # by how many eligible requests

    @property
    def key(self) -> WeekKey:
        return self.centres[0], self.types[0], self.arrival

    @property
    def centre(self) -> str:
        return local_name(*self.centres)

    @property
    def type(self) -> str:
        return local_name(*self.types)

    @property
    def departure(self) -> date:
        return self.arrival + timedelta(days=self.nights)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"arrival": self.arrival.isoformat()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "FrozenWeek":
        parsed: dict[str, Any] = {name: tuple(stored[name]) for name in ("centres", "types")}
        parsed["arrival"] = date.fromisoformat(stored["arrival"])
        return cls(**stored | parsed)


def wishes_to_text(wishes: Iterable[Iterable[int]]) -> str:
    """Week ids, a wish after each comma: a row for each tick would be a million rows a run."""
    return ",".join(" ".join(map(str, weeks)) for weeks in wishes)


def wishes_from_text(text: str) -> list[tuple[int, ...]]:
    return [_ids(wish) for wish in text.split(",")] if text else []


@lru_cache(maxsize=65536)
def _ids(wish: str) -> tuple[int, ...]:
    return tuple(map(int, wish.split()))
