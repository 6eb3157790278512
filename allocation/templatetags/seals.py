from typing import Any

from django import template

from allocation.audit.seals.rules import rule_changes
from allocation.models import Season
from allocation.models.seal import Seal

register = template.Library()
HEAVY = ("run__frozen_weeks", "run__frozen_pins", "run__frozen_ledger", "run__checks")


@register.inclusion_tag("shared/seals.html")
def seals_of(season: Season, until: Seal | None = None, links: bool = True) -> dict[str, Any]:
    """A signed sheet stops at its own seal, so that printing it again gives the same sheet."""
    seals = season.seals.filter(number__lte=until.number) if until else season.seals.all()
    return {"seals": seals.select_related("run", "batch").defer(*HEAVY), "links": links}


@register.inclusion_tag("shared/rule_changes.html")
def rule_changes_of(season: Season) -> dict[str, Any]:
    return {"changes": list(rule_changes(season))}
