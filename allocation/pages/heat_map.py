"""A season's residences by weeks, as data: the demand on each, and what a run made of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from allocation.models import Phase, Run, Season, Week
from allocation.models.frozen_week import FrozenWeek
from allocation.results.stays.inputs import weeks_of
from allocation.results.tallies import ticks_of
from members.models import Service

CROWDS = (1, 3, 10)  # requests for each unit, above which a week is one step hotter


@dataclass(frozen=True)
class Cell:
    week: FrozenWeek
    own_date: bool  # it does not begin on the day that heads its column

    @property
    def heat(self) -> int:
        return sum(self.week.ticked > crowd * self.week.units for crowd in CROWDS)

    @property
    def marks(self) -> str:
        return "●" * self.heat + "○" * (len(CROWDS) - self.heat)


@dataclass(frozen=True)
class Grid:
    days: list[date]
    centres: dict[str, list[tuple[str, list[list[Cell]]]]]  # each type's cells, by column


def grid(weeks: Iterable[FrozenWeek]) -> Grid:
    """A column is a calendar week, since centres need not share their day of arrival."""
    rows: dict[tuple[str, str], list[FrozenWeek]] = defaultdict(list)
    days: dict[tuple[int, int], date] = {}
    for week in sorted(weeks, key=lambda week: week.arrival):
        days.setdefault(_column(week), week.arrival)
        rows[week.key[:2]].append(week)
    centres = defaultdict(list)
    for _names, own in sorted(rows.items()):
        cells: dict[tuple[int, int], list[Cell]] = {column: [] for column in days}
        for week in own:
            cells[_column(week)].append(Cell(week, week.arrival != days[_column(week)]))
        centres[own[0].centre].append((own[0].type, list(cells.values())))
    return Grid(list(days.values()), dict(centres))


def _column(week: FrozenWeek) -> tuple[int, int]:
    return week.arrival.isocalendar()[:2]


def week_cell(cell: Cell, allocated: bool, turns_only: bool) -> str:
    """A grid can have thousands of cells, which a template takes seconds to draw."""
    week, lines = cell.week, []
    if cell.own_date:
        lines.append(format_html("<small>{}</small>", date_format(week.arrival, "j F")))
    if turns_only:
        lines.append(format_html("{}", "–" if week.closed_at is None else week.closed_at))
    elif allocated:
        closing = _("never closed")
        if week.closed_at is not None:
            closing = _("turn %(turn)s") % {"turn": week.closed_at}
        demand = '<small dir="ltr"><span aria-hidden="true">{}</span> {}</small>'
        lines.append(format_html('<b dir="ltr">{}/{}</b>', week.held, week.units))
        lines.append(format_html("<small>{}</small>", closing))
        lines.append(format_html(demand, cell.marks, week.ticked))
    else:
        lines.append(format_html('<b dir="ltr">{}/{}</b>', week.ticked, week.units))
        lines.append(format_html('<small dir="ltr" aria-hidden="true">{}</small>', cell.marks))
    content = format_html_join(" ", "{}", ((line,) for line in lines))
    return format_html('<div class="heat-{}">{}</div>', 0 if turns_only else cell.heat, content)


def run_to_show(season: Season) -> Run | None:
    """While requests still come in, today's demand says more than a trial run."""
    settled = season.phase(Service.RESORT) in (Phase.ALLOCATED, Phase.PUBLISHED)
    return season.current_run(Service.RESORT) if settled else None


def demand_today(season: Season, ticks: Counter[tuple[int, str]] | None = None) -> list[FrozenWeek]:
    ticks = ticks_of(season) if ticks is None else ticks
    places = dict(Week.objects.filter(residence__season=season).values_list("pk", "residence"))
    return [
        replace(week, ticked=ticks[places.get(week.id, 0), week.arrival.isoformat()])
        for week in weeks_of(season)
    ]


def week_in_words(week: FrozenWeek | Week | None) -> str:
    return " · ".join(_parts(week))


def week_in_a_table(week: FrozenWeek | Week | None) -> str:
    """It breaks between the place and the date, and nowhere else."""
    return format_html_join(" · ", '<bdi class="nowrap">{}</bdi>', ((p,) for p in _parts(week)))


def _parts(week: FrozenWeek | Week | None) -> list[str]:
    if week is None:
        return ["–"]
    place = week.residence if isinstance(week, Week) else f"{week.centre} · {week.type}"
    return [str(place), date_format(week.arrival)]
