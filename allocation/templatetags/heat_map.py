"""The heat map of a season's stays, and the parts of a stay run that several pages show."""

from typing import Any

from django import template

from allocation.models import Decision, Run, Season
from allocation.pages.heat_map import demand_today, grid, run_to_show, week_in_words
from allocation.results.stays import wish_outcomes

register = template.Library()
register.filter(week_in_words)


@register.inclusion_tag("shared/heat_map.html")
def heat_map(season: Season, run: Run | None = None) -> dict[str, Any]:
    shown = run or run_to_show(season)
    weeks = shown.weeks.values() if shown else demand_today(season)
    return {"grid": grid(weeks), "run": shown, "name_the_run": shown and not run}


@register.inclusion_tag("shared/week_grid.html")
def closing_turns(run: Run) -> dict[str, Any]:
    return {"grid": grid(run.weeks.values()), "run": run, "turns_only": True}


@register.inclusion_tag("shared/wishes.html")
def wishes_of(decision: Decision) -> dict[str, Any]:
    return {"decision": decision, "wishes": wish_outcomes(decision)}
