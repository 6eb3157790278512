from typing import NamedTuple

from allocation.models import Outcome, Reason


class Prospect(NamedTuple):
    """How one member would fare with some facts, everyone else's being the same."""

    outcome: Outcome | None = None  # none without a request, or with a `problem`
    reason: Reason | None = None
    rank: int | None = None
    problem: str = ""  # why the season cannot be allocated like this
    turn: int | None = None
    wish: int | None = None
