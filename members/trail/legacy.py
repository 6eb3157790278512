"""Entries of the first two releases, which have a subject and a verb but no type and no ids.

They stay as they were hashed. Their type is worked out each time that they are read.
"""

from collections.abc import Mapping
from typing import Any

from django.db.models import Q

from members.models import Service, Subject, Verb
from members.trail.events import TYPES, EventType
from members.trail.types import accounts, awards, register, seasons, site

# Where several types share a subject and a verb, one of these fields tells them apart.
_TELLING_FIELDS = {
    register.MEMBER_RENUMBERED: ("member_number",),
    seasons.INVENTORY_RENAMED: ("name", "name_fr", "name_ar"),
    seasons.APPROVAL_VOIDED: ("approved_by",),
    seasons.SUBSIDIES_ADDED: ("added",),
    awards.PLACE_CORRECTED: ("run",),
    awards.GIVE_UP_ASKED: ("give_up_asked",),
    awards.BETTER_STAY_WANTED: ("wants_better",),
    awards.PROOF_ATTACHED: ("sha256",),
    awards.APPEAL_PLACED: ("run",),
    site.RETENTION_CHANGED: ("years",),
}
_BY_FIELD = {
    (each.subject, each.verb, name): each
    for each, names in _TELLING_FIELDS.items()
    for name in names
}
_SHARED_WORDS = {(each.subject, each.verb) for each in _TELLING_FIELDS}
_OF_MEMBERS = {each.verb: each for each in (*accounts.CODES_REDEEMED, accounts.SIGN_IN_DELETED)}
_OF_STAFF = {each.verb: each for each in (accounts.STAFF_CREATED, accounts.STAFF_CHANGED)}


def type_of(
    subject: str, verb: str, changes: Mapping[str, Any], member_number: str = ""
) -> EventType | None:
    if subject == Subject.ACCOUNT and verb != Verb.ISSUED:
        return (_OF_MEMBERS if member_number else _OF_STAFF).get(verb)
    if (subject, verb) in _SHARED_WORDS:
        for name in changes:
            if found := _BY_FIELD.get((subject, verb, name)):
                return found
    return TYPES.get(f"{subject}.{verb}")


def as_type(given: EventType | str, subject: str, changes: Mapping[str, Any]) -> EventType:
    """For the released functions that took a verb where they now take a type."""
    if isinstance(given, EventType):
        return given
    if found := type_of(subject, given, changes):
        return found
    raise TypeError(f"No event type fits {subject}.{given}. Add one in members/trail/types.")


def run_id_of(subject: str, key: str, changes: Mapping[str, Any]) -> int | None:
    """Only an entry about a run, or one with a `run` field, names its run."""
    if subject == Subject.RUN:
        return int(key) if key.isdecimal() else None
    match changes.get("run"):
        case [_, int(run_id)]:
            return run_id
    return None


def candidates(wanted: EventType) -> Q:
    """The untyped entries that may be of this type. The reader sorts out those that are not."""
    found = Q(type="", subject=wanted.subject, verb=wanted.verb)
    if wanted is register.MEMBER_RENUMBERED:
        # Members' pages look for these few, so they must not decode every edit of every member.
        found &= Q(payload__contains='"member_number":')
    return found


def service_of_grant(changes: Mapping[str, object]) -> str:
    """A released entry that gives an award names no service. The releases had only these two."""
    return Service.RESORT if "week" in changes else Service.SUBSIDY
