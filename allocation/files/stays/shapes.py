"""The wide shapes in which centres and form tools write weeks and wishes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from itertools import combinations

from allocation.files.stays.periods import is_period_or_date
from allocation.models import Centre, UnitType
from allocation.results.stays.names import Names
from members.base.text import western
from members.spreadsheets.titles import Titles
from members.spreadsheets.values.cells import Cell, is_error, tidy
from members.spreadsheets.values.vocabulary import ANSWERS, key_of
from members.spreadsheets.wide import Group, Source, constant, says_nothing

_WISH_FIELDS = ("centre", "type", "arrivals")
_NUMBER = re.compile(
    r"(?:n[°ºo] ?)?(?<!\d)(\d\d?)(?!\d)(?:ère|ème|eme|er|re|e|st|nd|rd|th)?\b", re.I
)
_WORD = re.compile(r"[^\W\d_]+")
_IN_BRACKETS = re.compile(r".*\[(.+)\]")
_BETWEEN_PARTS = re.compile(r"(\s[-–—|/]\s|\s*[,;،]\s*)")


def weeks_across(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """A column for each week, which holds its number of units."""
    if "arrival" in titles.match(cells).values():
        return []
    return [
        {"arrival": constant(cell), "units": Source((index,))}
        for index, cell in enumerate(cells)
        if is_period_or_date(cell)
    ]


def ticked_weeks(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """A column for each week, ticked where it suits."""
    weeks = {index: cell for index, cell in enumerate(cells) if is_period_or_date(cell)}
    if not weeks or "arrivals" in titles.match(cells).values():
        return []

    def ticked(*marks: Cell) -> Cell:
        found = []
        for week, mark in zip(weeks.values(), marks, strict=True):
            answer = "yes" if tidy(mark) in ("✓", "✔", "☑") else ANSWERS.get(key_of(tidy(mark)))
            if answer == "yes":
                found.append(week)
            elif answer is None and not says_nothing(mark):
                return mark  # which is no date, and is refused
        return _listed(*found)

    return [{"arrivals": Source(tuple(weeks), ticked)}]


def numbered_weeks(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """“Semaine 1”, “Semaine 2”: the weeks that suit one wish."""
    columns = []
    for index, cell in enumerate(cells):
        text, numbers = _NUMBER.subn(" ", western(tidy(cell)))
        if numbers == 1 and _field_of(text, titles) == "arrivals":
            columns.append(index)
    return [{"arrivals": Source(tuple(columns), _listed)}] if columns else []


def choices_across(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """“Choix 1”, “Choix 2”, each a whole wish, or “Choix 1 - Centre” and its fellows."""
    choices: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, cell in enumerate(cells):
        if found := _choice_in(western(tidy(cell)), titles):
            number, field = found
            choices[number][field].append(index)
    taken = {index for each in choices.values() for indexes in each.values() for index in indexes}
    common = titles.match([cell for index, cell in enumerate(cells) if index not in taken])
    groups = []
    for number, columns in sorted(choices.items()):
        group = {"wish": constant(number)}
        for field, indexes in columns.items():
            if field:
                group[field] = Source(tuple(indexes), _listed)
        if "" in columns:
            lacking = [name for name in _WISH_FIELDS if name not in (*group, *common.values())]
            group |= _whole_wish(columns[""][0], lacking)
        groups.append(group)
    return groups


def _choice_in(title: str, titles: Titles) -> tuple[int, str] | None:
    """The wish's number, and the field that the rest of the title names, if it names one."""
    number = _NUMBER.search(title)
    words = _WORD.findall(_NUMBER.sub(" ", title))
    wish = next((word for word in words if titles.meaning(word) == ("wish", 0)), None)
    if not (number and wish):
        return None
    words.remove(wish)
    field = _field_of(" ".join(words), titles)
    if words and field not in _WISH_FIELDS:
        return None
    return int(number[1]), field


def _whole_wish(column: int, fields: list[str]) -> Group:
    """For a cell such as “Agadir - Studio - 03/07/2021”, which gives `fields` in that order."""
    names = {"centre": Names(Centre.objects.all()), "type": Names(UnitType.objects.all())}

    @cache
    def parts(cell: Cell) -> dict[str, Cell]:
        if len(fields) == 1 or not isinstance(cell, str) or is_error(cell):
            return dict.fromkeys(fields, cell)
        cuts = _ways_to_cut(tidy(cell), fields)
        # A name may itself hold a dash, so the cut that gives known names is preferred.
        for cut in cuts:
            if all(names[field].fitting(cut[field]) for field in fields if field in names):
                return dict(cut)
        return dict(cuts[0]) if cuts else dict.fromkeys(fields, cell)

    def source(field: str) -> Source:
        return Source((column,), lambda cell: parts(cell)[field])

    return {field: source(field) for field in fields}


def _ways_to_cut(text: str, fields: list[str]) -> list[dict[str, str]]:
    pieces = _BETWEEN_PARTS.split(text)  # texts, with a separator between each two
    separators = range(1, min(len(pieces), 12), 2)
    ways = []
    for cuts in combinations(separators, len(fields) - 1):
        starts, ends = (0, *(cut + 1 for cut in cuts)), (*cuts, len(pieces))
        texts = ["".join(pieces[start:end]) for start, end in zip(starts, ends, strict=True)]
        ways.append(dict(zip(fields, texts, strict=True)))
    return ways


def ranking_grid(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """A column for each centre, such as “Classez les centres [Agadir]”, which holds its rank."""
    if "centre" in titles.match(cells).values():
        return []
    centres, groups = Names(Centre.objects.all()), []
    for index, cell in enumerate(cells):
        text = tidy(cell)
        name = found[1] if (found := _IN_BRACKETS.fullmatch(text)) else text
        if name and centres.fitting(name):
            groups.append({"centre": constant(name), "wish": Source((index,))})
    return groups


def _field_of(title: str, titles: Titles) -> str:
    meaning = titles.meaning(title.strip())
    return meaning[0] if meaning else ""


def _listed(*cells: Cell) -> Cell:
    given = [cell for cell in cells if not says_nothing(cell)]
    if errors := list(filter(is_error, given)):
        return errors[0]
    if len(given) == 1:
        return given[0]
    return "; ".join(f"{cell:%Y-%m-%d}" if isinstance(cell, date) else tidy(cell) for cell in given)
