"""The events that followed each publication, as the seals cover them.

A seal stores the lines that are new since the seal before, and every later bundle repeats that very
text. No merge, rename, erasure or upgrade can therefore change what a kept seal covers.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

from django.utils.translation import gettext as _

from allocation.models import Run
from allocation.models.seal import Seal, SealedEvents, sha256


class EventLog:
    """One publication's events, as far as the season's `last` seal covers them."""

    def __init__(self, publication: Seal, last: Seal | None) -> None:
        self.publication = publication
        self.key = str(publication.number)
        self.sealed: list[str] = []
        # The last trail entry that is covered. Seals from before bundle format 3 cover none.
        self.until: int | None = None
        if last and self.key in last.content.get("events", {}):
            self.until = last.entry
            parts = SealedEvents.objects.filter(
                publication=publication, seal__number__lte=last.number
            )
            text = "".join(parts.order_by("seal__number").values_list("text", flat=True))
            self.sealed = text.split("\n")[:-1]

    @property
    def ended(self) -> bool:
        """Nothing follows a retraction."""
        return bool(self.sealed) and json.loads(self.sealed[-1])["event"] == "retracted"

    def unsealed(self, from_the_trail: Iterable[str]) -> list[str]:
        """Given every line that the trail gives today, those that no seal covers yet."""
        if self.until is None:
            return list(from_the_trail)
        return [line for line in from_the_trail if json.loads(line)["entry"] > self.until]


def earlier_publications(run: Run) -> list[Seal]:
    """The seals of the retracted runs that this one follows."""
    seals = run.season.seals.filter(kind=Seal.Kind.PUBLICATION, run__service=run.service)
    return list(takewhile(lambda seal: seal.run_id != run.pk, seals))


def earlier_lines(run: Run, last: Seal | None) -> Iterator[str]:
    """For a bundle's earlier.jsonl: the sealed events of those runs, with the money that moved."""
    for publication in earlier_publications(run):
        for line in EventLog(publication, last).sealed:
            yield f'{{"seal":{publication.number},"event":{line}}}'


def as_text(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def summary(lines: list[str]) -> dict[str, Any]:
    """What a seal says of a publication's events, from the first of them."""
    return {"count": len(lines), "sha256": sha256(as_text(lines))}


def altered_events(seals: list[Seal]) -> Iterator[str]:
    """Holds the stored lines to the last of the seals, which covers them all."""
    last = seals[-1]
    for publication in seals:
        sealed = last.content.get("events", {}).get(str(publication.number))
        if sealed and summary(EventLog(publication, last).sealed) != sealed:
            yield f"{publication.fixed_name}: " + _("The events sealed after it were altered.")
