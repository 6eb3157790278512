"""Taking a former member's details out of the trail, and leaving every hash as it was."""

import json
from collections.abc import Iterable
from typing import Any

from members.models import TrailEntry
from members.trail import ERASED, HASHED, encode, link

CONTACTS = frozenset(("email", "phone", "rib"))
# Anything that somebody typed about a member may name them.
TEXTS = frozenset(("name", "reason", "exclusion_reason", "note", "message", "answer"))
PERSONAL = CONTACTS | TEXTS


def erased_value(name: str) -> str:
    """What an erasure leaves in a table's column that was not empty."""
    return "" if name in CONTACTS else ERASED


def blank_entries(numbers: Iterable[int]) -> dict[str, str]:
    """Returns the new link of each entry that changed. The guard must be off."""
    links = {}
    for number in numbers:
        entry = TrailEntry.objects.filter(number=number)
        *row, payload = entry.values_list(*HASHED).get()
        if (blanked := encode(_blanked(json.loads(payload)))) != payload:
            before = TrailEntry.objects.filter(number=number - 1).values_list("hash", flat=True)
            entry.update(payload=blanked)
            links[str(number)] = link(before.first() or "", *row, blanked)
    return links


def _blanked(value: Any, personal: bool = False) -> Any:
    if isinstance(value, dict):
        return {name: _blanked(each, name in PERSONAL) for name, each in value.items()}
    if isinstance(value, list):
        return [_blanked(each, personal) for each in value]
    return ERASED if personal and value else value
