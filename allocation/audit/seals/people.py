"""Who is who under a seal, by the trail and not by the tables that it is there to check."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from allocation.models import Run
from allocation.models.seal import Salt, Seal, token_of
from members.trail.numbering import Renumberings
from members.trail.reader import of_types
from members.trail.types.register import NUMBER_CHANGES

NEW_NUMBER = of_types(*NUMBER_CHANGES)


def owner(member: str) -> Coalesce:
    """For a query: that member's number, or that of the one whom they were merged into."""
    return Coalesce(f"{member}__merged_into__member_number", f"{member}__member_number")


class People:
    """Follows a member number through renumberings and merges."""

    def __init__(self) -> None:
        self.steps = Renumberings(0).steps
        self.left = {old for _at, old, _new in self.steps}

    def today(self, number: str, entry: int) -> str:
        """The present number of whoever had this one at that trail entry."""
        if number in self.left:
            for at, old, new in self.steps:
                if at > entry and number == old:
                    number = new
        return number


class Holder(NamedTuple):
    """A salt with the request and the member number that it belongs to, as plain values."""

    pk: int
    request: int
    number: str
    entry: int
    salt: str

    @property
    def ticket(self) -> int:
        """The name under which `pk` was released."""
        return self.pk

    @property
    def token(self) -> str:
        """Stands for the member in every sealed row. Without the salt it points to nobody."""
        return token_of(self.salt, self.number)


def holders(tickets: QuerySet[Salt]) -> list[Holder]:
    """The argument keeps the name that salts had when this function was released."""
    names = ("pk", "request_id", "member_number", "entry", "salt")
    return list(map(Holder._make, tickets.order_by("pk").values_list(*names)))


def sealed_tokens(run: Run, seal: Seal, people: People) -> Iterator[tuple[str, str, str]]:
    """Each decision's member number then and now, and its token: none if it has changed hands."""
    salts = {each.pk: each for each in holders(run.season.salts.all())}
    tokens = defaultdict(list)
    for pk in seal.leaves.filter(part="result").order_by("pk").values_list("salt", flat=True):
        tokens[people.today(salts[pk].number, salts[pk].entry)].append(salts[pk].token)
    decisions = run.decisions.order_by("position")
    for then, now in decisions.values_list("member_number", owner("member")):
        own = tokens[now] if people.today(then, seal.entry) == now else []
        yield then, now, own.pop(0) if own else ""
