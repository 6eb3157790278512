"""The audit trail: append-only, each entry's hash covering the one before."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from members.base import bulk
from members.base.refusal import Refusal
from members.base.roles import Actor, actor_name
from members.models import TrailEntry, TrailHead, Verb
from members.trail.own_record import conflict, own_number

HASHED = (
    "number",
    "at",
    "actor",
    "subject",
    "verb",
    "key",
    "member_number",
    "season_year",
    "payload",
)
# What the rules do by themselves, whoever set them off.
BY_THE_RULES = (Verb.PROMOTED, Verb.PASSED, Verb.SENT)
ERASED = "[…]"  # what stands in place of a former member's name, and of texts about them
# Called by the outermost `exclusive()`, as soon as it has the lock.
BEFORE_CHANGE: list[Callable[[], None]] = []
_inside = ContextVar("inside", default=False)
encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str).encode


@dataclass(frozen=True, slots=True)
class Change:
    subject: str
    verb: str
    key: str = ""
    member_number: str = ""
    season_year: int | None = None
    changes: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction that no other change overlaps. Read what a decision rests on inside it.

    Every change appends to one chain, so changes queue for its head in any case. Taking that lock
    first also rules out races between a check and its write, and deadlocks.
    """
    with transaction.atomic():
        _locked_head()
        outermost, token = not _inside.get(), _inside.set(True)
        try:
            for hook in BEFORE_CHANGE if outermost else ():
                hook()
            yield
        finally:
            _inside.reset(token)


def _locked_head() -> TrailHead:
    return TrailHead.objects.select_for_update().get_or_create(pk=1)[0]


def difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    """The fields that differ. Pass `{}` for the side on which the record does not exist."""
    return {k: (old.get(k), new.get(k)) for k in {**old, **new} if old.get(k) != new.get(k)}


def record(actor: Actor, *changes: Change) -> None:
    record_many(actor, changes)


def record_many(actor: Actor, changes: Iterable[Change]) -> None:
    """Append entries. Call it in the change's own transaction; `changes` must run no query.

    Every change passes here with its member, so this is where staff are kept off their own record.
    """
    own = own_number(actor)
    now, name = timezone.now().replace(microsecond=0), actor_name(actor)
    with transaction.atomic(savepoint=False):
        head = _locked_head()

        def rows() -> Iterator[tuple[Any, ...]]:
            for c in changes:
                if c.member_number == own and c.verb not in BY_THE_RULES:
                    raise Refusal(conflict())
                head.number += 1
                rest = (name, str(c.subject), str(c.verb), c.key, c.member_number, c.season_year)
                row = (head.number, now, *rest, encode(c.changes))
                head.hash = link(head.hash, *row)
                yield (*row, head.hash)

        bulk.insert(TrailEntry, (*HASHED, "hash"), rows())
        head.save()


def link(previous: str, number: int, at: datetime, *rest: object) -> str:
    text = encode([previous, number, at.astimezone(UTC).isoformat(), *rest])
    return hashlib.sha256(text.encode()).hexdigest()


class Chain:
    """Gives every entry's `HASHED` values in order. Afterwards, `broken` lists the faulty ones.

    An erasure leaves an entry's hash as it was, and records the link that its new text gives.
    """

    def __init__(self) -> None:
        self.broken: list[int] = []

    def __iter__(self) -> Iterator[list[Any]]:
        head = TrailHead.objects.filter(pk=1).first() or TrailHead()
        entries = TrailEntry.objects.order_by("number").values_list(*HASHED, "hash")
        number, previous, vouched = 0, "", _erased_links()
        for *row, stored in entries.iterator(5000):
            if row[0] != number + 1:
                self.broken.append(number + 1)
            elif link(previous, *row) != vouched.get(row[0], stored) or (
                row[0] == head.number and stored != head.hash
            ):
                self.broken.append(row[0])
            number, previous = row[0], stored
            yield row
        if number < head.number:
            self.broken.append(number + 1)


def _erased_links() -> dict[int, str]:
    links: dict[int, str] = {}
    for entry in TrailEntry.objects.filter(verb=Verb.ERASED).order_by("number"):
        with suppress(ValueError, LookupError, TypeError, AttributeError):  # its own hash fails
            listed = entry.changes["entries"][1].items()
            links |= {int(n): digest for n, digest in listed if int(n) < entry.number}
    return links


def first_broken_entry() -> int | None:
    """The number of the first entry that was altered or is missing, or None for a whole chain."""
    chain = Chain()
    for _row in chain:
        if chain.broken:
            break
    return min(chain.broken, default=None)
