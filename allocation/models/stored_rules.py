"""A run's rules as JSON."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from allocation.engine import Rules


def rules_to_json(rules: Rules) -> dict[str, Any]:
    stored = asdict(rules)
    if rules.service == "subsidy":  # runs stored without it must keep their digests
        del stored["service"]
    return stored | {
        "age_date": rules.age_date.isoformat(),
        "shares": [[code, f"{share:.2f}"] for code, share in rules.shares],
    }


def rules_from_json(stored: dict[str, Any]) -> Rules:
    parsed: dict[str, Any] = {
        "age_date": date.fromisoformat(stored["age_date"]),
        "shares": tuple((code, Decimal(share)) for code, share in stored["shares"]),
    }
    return Rules(**stored | parsed)
