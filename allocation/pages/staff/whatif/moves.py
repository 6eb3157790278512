"""How one selection differs from another."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest

from allocation.models import Run
from allocation.results.trials import Chosen
from members.models import Category, Member

PAGE = 50


def moves(
    request: HttpRequest,
    codes: Iterable[str],
    before: Sequence[Chosen],
    after: Sequence[Chosen],
    *,
    run: Run | None = None,
) -> dict[str, Any]:
    """The context of `whatif/moves.html`. Give `run` if the numbers are those that it froze."""
    labels = {category.code: category.label for category in Category.objects.all()}
    old, new = (Counter(entry.category for entry in side) for side in (before, after))
    was, now = ({entry.member_number for entry in side} for side in (before, after))
    entering = [entry for entry in after if entry.member_number not in was]
    leaving = [entry for entry in before if entry.member_number not in now]
    page = Paginator(max(entering, leaving, key=len), PAGE).get_page(request.GET.get("page"))
    shown = [side[(page.number - 1) * PAGE : page.number * PAGE] for side in (entering, leaving)]
    numbers = [entry.member_number for side in shown for entry in side]
    members = _members(numbers, run)
    return {
        "counts": [(c, labels.get(c, ""), old[c], new[c], f"{new[c] - old[c]:+}") for c in codes],
        "totals": (len(before), len(after), f"{len(after) - len(before):+}"),
        "sides": [
            (
                len(side),
                [
                    (entry, members.get(entry.member_number), labels.get(entry.category, ""))
                    for entry in part
                ],
            )
            for side, part in zip((entering, leaving), shown, strict=True)
        ],
        "page": page,
    }


def _members(numbers: list[str], run: Run | None) -> dict[str, Member]:
    if run is None:
        return Member.objects.in_bulk(numbers, field_name="member_number")
    decisions = run.decisions.filter(member_number__in=numbers).select_related("member")
    return {decision.member_number: decision.member for decision in decisions}


def other_wishes(
    request: HttpRequest, before: Mapping[str, object], after: Mapping[str, object]
) -> dict[str, Any]:
    """The context of `whatif/other_wishes.html`: those housed on both sides, but not alike."""
    changed = [number for number in before if number in after and before[number] != after[number]]
    page = Paginator(changed, PAGE).get_page(request.GET.get("wishes"))
    members = Member.objects.in_bulk(list(page), field_name="member_number")
    rows = [(members.get(number, number), before[number], after[number]) for number in page]
    return {"other_wishes": page, "other_wish_rows": rows}
