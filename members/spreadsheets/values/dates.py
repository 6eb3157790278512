"""Dates and times as people and spreadsheets write them in English, French and Arabic."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import NamedTuple

from members.base.text import western
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.vocabulary import glossary, key_of

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day", "month", "year"
_MONTHS = glossary({
    "1": "january, jan, janvier, janv, يناير, جانفي, كانون الثاني",
    "2": "february, feb, février, fév, févr, فبراير, فيفري, شباط",
    "3": "march, mar, mars, مارس, آذار",
    "4": "april, apr, avril, avr, أبريل, أفريل, نيسان",
    "5": "may, mai, ماي, مايو, أيار",
    "6": "june, jun, juin, يونيو, يونيه, جوان, حزيران",
    "7": "july, jul, juillet, juil, juill, يوليوز, يوليو, يوليه, جويلية, تموز",
    "8": "august, aug, août, aoû, غشت, أغسطس, أوت, آب",
    "9": "september, sep, sept, septembre, شتنبر, سبتمبر, أيلول",
    "10": "october, oct, octobre, أكتوبر, تشرين الأول",
    "11": "november, nov, novembre, نونبر, نوفمبر, تشرين الثاني",
    "12": "december, dec, décembre, دجنبر, ديسمبر, كانون الأول",
})  # fmt: skip
_WEEKDAYS = glossary({"weekday": """monday, tuesday, wednesday, thursday, friday, saturday, sunday,
    mon, tue, tues, wed, thu, thur, thurs, fri, sat, sun, lundi, mardi, mercredi, jeudi, vendredi,
    samedi, dimanche, lun, mar, mer, jeu, ven, sam, dim, الاثنين, الثلاثاء, الأربعاء, الخميس,
    الجمعة, السبت, الأحد"""})  # fmt: skip
_FILLERS = re.compile(
    r"(?<=\d)(?:er|st|nd|rd|th|t)\b|\b(?:le|à|a|at|of|the|on|على|في|الساعة|يوم|م)\b|[,،']"
)
_CLOCK = re.compile(
    r"""(?<![\d:])(?P<hour>\d\d?)\s?
    (?: (?::|h)\s?(?P<minute>\d\d?) (?:\s?(?::|min|mn|m)\s?(?P<second>\d\d?)(?:[.,]\d+)?\s?s?
        |\s?(?:min|mn))? | h\b | (?=[ap]\.?m\b) )
    \s?(?P<half>[ap]\.?\s?m\b\.?|صباحا?ً?|مساءً?|ص\b|م\b)?
    \s?(?P<zone>z\b|utc|gmt|(?:ب?توقيت\s)?[غج]رينتش)?\s?(?:(?P<sign>[+−-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?$)?""",
    re.VERBOSE,
)
_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.\\ –] ?(\d\d?) ?[-/.\\ –] ?(\d{1,4})\.?")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_DAY_ZERO = datetime(1899, 12, 30)


class Written(NamedTuple):
    """A date before its order is known. `fixed` says that `first` is the day, for sure."""

    year: int
    first: int
    second: int
    fixed: bool
    clock: time | None = None

    def day(self, order: str, this_year: int) -> date:
        """Raises ValueError where there is no such day."""
        year = self.year
        if year < 100:  # the latest such year that has begun
            year = this_year - (this_year - year) % 100
        if self.fixed or order == DAY_FIRST:
            return date(year, self.second, self.first)
        return date(year, self.first, self.second)

    def evidence(self) -> str:
        """The only order in which this can be a date, if there is just one."""
        possible = [order for order in (DAY_FIRST, MONTH_FIRST) if self._exists(order)]
        return possible[0] if len(possible) == 1 else ""

    def _exists(self, order: str) -> bool:
        try:
            return bool(self.day(order, 2000))
        except ValueError:
            return False


def parse(cell: Cell, counts_from_1904: bool = False) -> Written | None:
    """None for what is no date at all."""
    if isinstance(cell, datetime):
        return Written(cell.year, cell.day, cell.month, True, cell.time().replace(microsecond=0))
    if isinstance(cell, date):
        return Written(cell.year, cell.day, cell.month, True)
    text = western(tidy(cell)).lower().lstrip("'")
    if _SERIAL.fullmatch(text):  # a date cell that lost its format
        days = float(text.replace(",", "."))
        zero = datetime(1904, 1, 1) if counts_from_1904 else _DAY_ZERO
        moment = zero + timedelta(milliseconds=round(days * 86_400_000))
        return parse(moment if days % 1 else moment.date())
    if len(text) > 200:
        return None
    text = re.sub(r"(?<=[+−-]\d{4}) \(.*\)$", "", text)  # a browser adds the name of the zone
    clock = None
    if found := _CLOCK.search(text):
        if (clock := _clock(found)) is None:
            return None
        text = f"{text[: found.start()]} {text[found.end() :]}"
    written = _day(" ".join(_FILLERS.sub(" ", text).split()).strip(" -"))
    return written and written._replace(clock=clock)


def is_day_count(cell: Cell) -> bool:
    """Five digits: a date cell that lost its format, or a slip of the hand."""
    return not isinstance(cell, date) and bool(re.fullmatch(r"'?\d{5}([.,]0+)?", tidy(cell)))


def parse_clock(cell: Cell) -> time | None:
    """A time of day in a cell of its own."""
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(milliseconds=round(cell * 86_400_000))
    if isinstance(cell, timedelta) and cell.days == 0:
        cell = _DAY_ZERO + cell
    if isinstance(cell, datetime | time):
        return time(cell.hour, cell.minute, cell.second)
    found = _CLOCK.fullmatch(western(tidy(cell)).lower())
    return _clock(found) if found else None


def _clock(found: re.Match[str]) -> time | None:
    hour, minute, second, hours, minutes = (
        int(found[part] or 0) for part in ("hour", "minute", "second", "hours", "minutes")
    )
    if half := found["half"]:
        afternoon = half[0] in "pم"
        if hour > 12 and not afternoon:
            return None
        hour = hour if hour > 12 else hour % 12 + 12 * afternoon
    zone = UTC if found["zone"] else None
    if hours > 14 or minutes > 59:
        return None
    if found["sign"]:
        offset = timedelta(hours=hours, minutes=minutes)
        zone = timezone(offset if found["sign"] == "+" else -offset)
    return (
        time(hour, minute, second, tzinfo=zone) if hour < 24 and max(minute, second) < 60 else None
    )


def _day(text: str) -> Written | None:
    if len(text) == 8 and text.isdecimal():  # no month is 19 or 20, so these two never clash
        year_first = text[:2] in ("19", "20") and text[4:6] <= "12"
        cuts = (4, 6) if year_first else (2, 4)
        text = f"{text[: cuts[0]]}-{text[cuts[0] : cuts[1]]}-{text[cuts[1] :]}"
    if found := _NUMBERS.fullmatch(text):
        one, two, three = found.groups()
        if len(one) == 4 and len(three) <= 2 and int(one) >= 100:
            return Written(int(one), int(three), int(two), True)
        return Written(int(three), int(one), int(two), False) if _fits(one, three) else None
    words = re.findall(r"[^\d\s./\-]+", text)
    if words and key_of(words[0]) in _WEEKDAYS and (len(words) > 1 or text.find("/") > 0):
        return _day(text.replace(words[0], "", 1).strip(" ."))
    numbers = re.findall(r"\d+", text)
    if len(numbers) != 2 or not (month := _MONTHS.get(key_of(" ".join(words)))):
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return Written(int(year), int(day), int(month), True) if _fits(day, year) else None


def _fits(day: str, year: str) -> bool:
    return len(day) <= 2 and (len(year) == 2 or (len(year) == 4 and int(year) >= 100))


def looks_swapped(cells: Iterable[Cell]) -> bool:
    """Excel turns 03/04/1974 into a date in its own order, and leaves 09/16/1999 as text."""
    cells = list(cells)
    days = [cell.day for cell in cells if isinstance(cell, date)]
    texts = [parse(cell) for cell in cells if isinstance(cell, str)] if days else []
    left = [written for written in texts if written and not written.fixed]
    return bool(left) and max(days) <= 12 and all(written.evidence() for written in left)
