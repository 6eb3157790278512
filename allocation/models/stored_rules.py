"""A run's rules as JSON."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from allocation.engine import Rules


def rules_to_json(rules: Rules) -> dict[str, Any]:
    return asdict(rules) | {
        "age_date": rules.age_date.isoformat(),
        "shares": [[code, f"{share:.2f}"] for code, share in rules.shares],
    }


def rules_from_json(stored: dict[str, Any]) -> Rules:
    parsed: dict[str, Any] = {
        "age_date": date.fromisoformat(stored["age_date"]),
        "shares": tuple((code, Decimal(share)) for code, share in stored["shares"]),
    }
    return Rules(**stored | parsed)
