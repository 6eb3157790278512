"""The waiting lines of a published run."""

from bisect import bisect_left

from django.db.models import QuerySet

from allocation.engine import Entry
from allocation.engine.eligibility import ineligibility
from allocation.engine.scoring import key_of
from allocation.models import Decision, Place, Run
from members.models import Benefit


def next_in_line(run: Run, category: str | None) -> Place | None:
    """The category's first waiting member who is still eligible, or else the best of any."""
    benefited = Benefit.objects.filter(year=run.rules.year).values("member")
    # The request itself is locked with the season; only these two facts can still change.
    eligible = (
        run.places.filter(decision__member__active=True)
        .exclude(decision__member__in=benefited)
        .select_related("decision__member")
        .order_by("place")
    )
    if category and (first := eligible.filter(category=category).first()):
        return first
    codes = run.places.values_list("category", flat=True).distinct()
    heads = [head for code in codes if (head := eligible.filter(category=code).first())]
    return min(heads, key=lambda head: key_of(head.entry, run.rules), default=None)


def earned_place(decision: Decision, entry: Entry) -> int | None:
    """The place that these facts would earn among those who wait now; None if not eligible."""
    rules = decision.run.rules
    if ineligibility(entry, rules):
        return None
    others = line_of(decision.run, entry.category).exclude(decision=decision)
    others = others.select_related("decision").order_by("place")
    return 1 + bisect_left(
        range(others.count()), key_of(entry, rules), key=lambda i: key_of(others[i].entry, rules)
    )


def line_of(run: Run, category: str) -> QuerySet[Place]:
    return run.places.filter(category=category)
