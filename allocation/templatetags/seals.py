from typing import Any

from django import template
from django.db.models import Subquery

from allocation.audit.seals.rules import rule_changes
from allocation.models import Season
from allocation.models.seal import Seal

register = template.Library()
HEAVY = ("run__frozen_weeks", "run__frozen_pins", "run__frozen_ledger", "run__checks")


@register.inclusion_tag("shared/seals.html")
def seals_of(
    season: Season, until: Seal | None = None, links: bool = True, every_night: bool = False
) -> dict[str, Any]:
    """A signed sheet stops at its own seal, so that printing it again gives the same sheet.

    Later seals cover a nightly one, so it is listed only while it is the last, or if asked for.
    """
    seals = season.seals.filter(number__lte=until.number) if until else season.seals.all()
    if not every_night:
        last = seals.order_by("-number").values("number")[:1]
        seals = seals.exclude(kind=Seal.Kind.NIGHTLY, number__lt=Subquery(last))
    return {"seals": seals.select_related("run", "batch").defer(*HEAVY), "links": links}


@register.inclusion_tag("shared/rule_changes.html")
def rule_changes_of(season: Season) -> dict[str, Any]:
    return {"changes": list(rule_changes(season))}
