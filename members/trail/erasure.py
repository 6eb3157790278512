"""Taking a former member's details out of the trail, and leaving every hash as it was."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from members.models import Subject, TrailEntry, Verb
from members.models.own_facts import FIELD_PREFIX
from members.trail.chain import ERASED, HASHED, encode, link

CONTACTS = frozenset(("email", "phone", "rib"))
# Anything that somebody typed about a member may name them.
TEXTS = frozenset(("name", "reason", "exclusion_reason", "note", "message", "answer"))
# The register's own facts may be about health or income.
OWN_FACTS = frozenset(("facts",))
PERSONAL = CONTACTS | TEXTS | OWN_FACTS
APPEAL_VALUES = ("recorded_value", "claimed_value")


def erased_value(name: str) -> str:
    """What an erasure leaves in a table's column that was not empty."""
    return "" if name in CONTACTS | OWN_FACTS else ERASED


def blank_entries(numbers: Iterable[int]) -> dict[str, str]:
    """Returns the new link of each entry that changed. The guard must be off."""
    links = {}
    for number in numbers:
        entry = TrailEntry.objects.filter(number=number)
        *row, payload, verb = entry.values_list(*HASHED, "verb").get()
        if verb == Verb.PASSED:  # its reason is a code that nobody typed, and auditors replay it
            continue
        if (blanked := encode(_blanked(json.loads(payload)))) != payload:
            before = TrailEntry.objects.filter(number=number - 1).values_list("hash", flat=True)
            entry.update(payload=blanked)
            links[str(number)] = link(before.first() or "", *row, blanked)
    return links


def _blanked(value: Any, personal: bool = False) -> Any:
    if isinstance(value, dict) and not personal:
        names = PERSONAL.union(APPEAL_VALUES) if _contests_an_own_fact(value) else PERSONAL
        return {name: _blanked(each, name in names) for name, each in value.items()}
    if isinstance(value, list):
        return [_blanked(each, personal) for each in value]
    return ERASED if personal and value else value


def _contests_an_own_fact(changes: dict[str, Any]) -> bool:
    return any(str(fact).startswith(FIELD_PREFIX) for fact in changes.get("fact", ()))


@dataclass
class Past:
    """One person's entries, under every number that they have had."""

    entries: list[int] = field(default_factory=list)
    left_at: datetime | None = None  # when they last became inactive, or were deleted
    erased: bool = False  # and nothing personal was written since


def pasts() -> dict[str, Past]:
    """By the number that each person had last."""
    found: defaultdict[str, Past] = defaultdict(Past)
    names = ("number", "at", "subject", "verb", "member_number", "payload")
    entries = TrailEntry.objects.exclude(member_number="").order_by("number").values_list(*names)
    for number, at, subject, verb, member, payload in entries.iterator(5000):
        past = found[member]
        past.entries.append(number)
        if subject == Subject.BASELINE:
            rows = [
                row for table, *_key, row in json.loads(payload)["records"][1] if table == "member"
            ]
            active = any(row.get("active") for row in rows)
            past.left_at = None if active else past.left_at or at
        elif subject == Subject.MEMBER:
            changes = json.loads(payload)
            if (old := changes.get("member_number", [None])[0]) not in (None, member):
                earlier = found.pop(old, Past())
                past.entries += earlier.entries
                past.left_at = past.left_at if verb == Verb.MERGED else earlier.left_at
            if "active" in changes:
                past.left_at = None if changes["active"][1] else at
            past.erased = verb == Verb.ERASED
    return found
