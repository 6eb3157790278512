"""The heat map of a season's stays, and the parts of a stay run that several pages show."""

from typing import Any

from django import template

from allocation.models import Decision, Run, Season
from allocation.models.frozen_week import FrozenWeek
from allocation.pages.heat_map import (
    demand_today,
    grid,
    run_to_show,
    week_cell,
    week_in_a_table,
    week_in_words,
)
from allocation.results.stays.units import wish_outcomes
from allocation.tasks.tallies import week_demand
from members.jobs.asking import part

register = template.Library()
register.filter(week_in_words)
register.filter(week_in_a_table)
register.simple_tag(week_cell)


@register.inclusion_tag("shared/heat_map.html", takes_context=True)
def heat_map(context: Any, season: Season, run: Run | None = None) -> dict[str, Any]:
    if shown := run or run_to_show(season):
        weeks_of_run = grid(shown.weeks.values())
        return {"grid": weeks_of_run, "run": shown, "turns_only": False, "name_the_run": not run}
    if not season.has_stays():
        return {}
    ticks = part(week_demand, context["request"].user, season=season)
    weeks = demand_today(season, ticks.value) if ticks.ready else []
    return {
        "grid": grid(weeks),
        "run": None,
        "turns_only": False,
        "part": ticks,
        "request": context["request"],
    }


@register.inclusion_tag("shared/week_grid.html")
def closing_turns(run: Run) -> dict[str, Any]:
    return {"grid": grid(run.weeks.values()), "run": run, "turns_only": True}


@register.inclusion_tag("shared/wishes.html")
def wishes_of(decision: Decision) -> dict[str, Any]:
    return {"decision": decision, "wishes": wish_outcomes(decision)}


@register.filter
def week_of(run: Run, week_id: int) -> FrozenWeek | None:
    return run.weeks.get(week_id)
