"""A request as the engine takes it. Criteria read their facts from it, so it imports none."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

# The value of a fact. It is None where the register has no value and the fact has no default.
Value = int | bool | str | None


@dataclass(slots=True, unsafe_hash=True)
class Entry:
    """One request, with the facts about its member."""

    member_number: str
    category: str
    birth_date: date
    employment_date: date
    marital_status: str
    children: int
    submitted_at: int
    last_benefit_year: int | None = None  # the latest one before the season's year
    benefited_this_year: bool = False  # the season's own awards aside
    active: bool = True
    service: str = "subsidy"
    withdrawn: bool = False
    excluded: bool = False
    # By code, the further facts that the season's own criteria use: the register's own, with
    # their defaults applied, and `times_benefited`. A fact that the member lacks is left out.
    facts: Mapping[str, Value] = field(default_factory=dict, hash=False)
    lot_token: str = ""  # the token that a draw's announcement sealed for this request
