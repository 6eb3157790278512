"""Resort stays as plain Python, on the same ranking as subsidies. docs/stays.md has the rules."""

from allocation.engine.stays.allocate import allocate, lp_text
from allocation.engine.stays.checker import CHECKS
from allocation.engine.stays.data import (
    MOST_WISHES,
    Forecast,
    Loss,
    StayInputs,
    StayPin,
    StayResult,
    StayVerdict,
    Week,
    WeekKey,
    Wish,
)
from allocation.engine.stays.forecast import displaced, forecast, over_the_years, with_one_wish

__all__ = [
    "CHECKS",
    "MOST_WISHES",
    "Forecast",
    "Loss",
    "StayInputs",
    "StayPin",
    "StayResult",
    "StayVerdict",
    "Week",
    "WeekKey",
    "Wish",
    "allocate",
    "displaced",
    "forecast",
    "lp_text",
    "over_the_years",
    "with_one_wish",
]
