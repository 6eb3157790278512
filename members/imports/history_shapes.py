"""The shapes of a history of benefits: a column for each year, or a sheet for each year."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from members.base.text import western
from members.register.vocabulary import SERVICES
from members.spreadsheets.titles import Titles
from members.spreadsheets.values import dates
from members.spreadsheets.values.cells import Cell, is_blank, tidy
from members.spreadsheets.values.numbers import is_whole, readings, without_currency
from members.spreadsheets.values.vocabulary import ANSWERS, key_of, keys_of
from members.spreadsheets.values.years import year_typed_as
from members.spreadsheets.wide import Group, Source, says_nothing

_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[.,]0+)?(?!\d)")
_AMOUNT_WORDS = keys_of("amount amounts montant montants somme مبلغ mad dh dhs dirhams درهم")
_PLAIN_WORDS = keys_of("""year season summer list benefit benefits benefited beneficiaries service
    année an exercice saison campagne été liste bénéficié bénéficiaire bénéficiaires prestation
    prestations de des du en in of سنة عام موسم صيف لائحة استفادة مستفيدون مستفيدين خدمة""")
_WORD_AND_NUMBER = re.compile(r"(\D+?)[\s:(-]*(\d[^)]*)\)?")
_PERIOD = re.compile(r"(?:du|from|من)?\s*(\S+)\s+(?:au|to|إلى|[-–])\s+(\S+)", re.IGNORECASE)
_LEAST_AMOUNT = 10  # A smaller number is likelier a count or a code, so it is asked about.
_NEAR_YEARS = 15


class AmountOrDate(str):
    """A number under a year that may be a sum, or else another year or a date with no format."""


class OtherYearsDate(str):
    """A date that is not in the year of its column, such as that of a late payment."""


class _Label(NamedTuple):
    """What a column's title or a sheet's name says: “2019”, “Séjours 2019”, “Montant 2019”."""

    year: int
    service: str
    of_amounts: bool


def _label(cell: Cell) -> _Label | None:
    """Nothing if any word is unknown, for that word may name another programme."""
    text = western(tidy(cell))
    if len(years := _YEAR.findall(text)) != 1:
        return None
    words = re.findall(r"[^\s_'’()\[\]:.,/-]+", _YEAR.sub(" ", text))
    amounts = [word for word in words if key_of(word) in _AMOUNT_WORDS]
    rest = [word for word in words if word not in amounts and key_of(word) not in _PLAIN_WORDS]
    key = key_of(" ".join(rest))
    service = SERVICES.get(key) or SERVICES.get(key.removesuffix("s"), "")
    return None if rest and not service else _Label(int(years[0]), service, bool(amounts))


def said_by_sheet(name: str) -> dict[str, Cell]:
    if (label := _label(name)) is None:
        return {}
    return {"year": label.year} | ({"service": label.service} if label.service else {})


def column_for_each_year(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """A year's cell names the service, or holds a tick, a date or an amount."""
    labels = {index: label for index, cell in enumerate(cells) if (label := _label(cell))}
    plain = {name: index for index, name in titles.match(cells).items()}
    years = {label.year for label in labels.values()}
    if len(years) < 2 and plain.keys() & {"year", "stay"}:
        return []
    common = tuple(index for name, index in plain.items() if name == "service")
    return [
        _group(labels[index], index, amounts, common)
        for index, amounts in _with_their_amounts(labels).items()
    ]


def _with_their_amounts(labels: dict[int, _Label]) -> dict[int, int | None]:
    """Each record's column, and that of its amount. One that could be any record's is left."""
    records = [index for index, label in labels.items() if not label.of_amounts]
    found: dict[int, int | None] = dict.fromkeys(records)
    for index, label in labels.items():
        if not label.of_amounts:
            continue
        owners = [each for each in records if labels[each].year == label.year]
        if label.service:
            owners = [each for each in owners if labels[each].service in ("", label.service)]
        if not owners:
            found[index] = None
        elif len(owners) == 1 and found[owners[0]] is None:
            found[owners[0]] = index
    return dict(sorted(found.items()))


def _group(label: _Label, index: int, amounts: int | None, common: tuple[int, ...]) -> Group:
    amount = Source((index,), partial(_amount, label))
    if amounts is not None:
        amount = Source((amounts, index), partial(_amount_beside, label), _is_no_benefit)
    return {
        "year": Source((index,), lambda _cell: label.year, _is_no_benefit),
        "service": Source((index, *common), partial(_service, label)),
        "amount": amount,
    }


@lru_cache(4096, typed=True)
def _is_no_benefit(cell: Cell) -> bool:
    """A sign such as “*” or “✗” may mean yes or no, so it is not passed over."""
    text = tidy(cell)
    if not any(map(str.isalnum, text)):
        return not text.strip("-–—_ ")
    zero = list(readings(without_currency(cell))) == [0]
    return zero or says_nothing(cell) or ANSWERS.get(key_of(text)) == "no"


def _service(label: _Label, cell: Cell, of_the_row: Cell = "") -> Cell:
    return _parts(cell, label.year)[0] or label.service or of_the_row


def _amount(label: _Label, cell: Cell) -> Cell:
    return cell if label.of_amounts else _parts(cell, label.year)[1]


def _amount_beside(label: _Label, own: Cell, record: Cell) -> Cell:
    return _amount(label, record) if is_blank([own]) else own


@lru_cache(4096, typed=True)
def _parts(cell: Cell, year: int) -> tuple[Cell, Cell]:
    """The service and the amount that a cell gives. What is not understood stands as a service."""
    text = western(tidy(cell))
    if is_blank([cell]) or ANSWERS.get(key_of(text)) == "yes" or list(readings(cell)) == [1]:
        return "", ""
    if (amount := _amount_in(cell, year)) is not None:
        return "", amount
    found = _WORD_AND_NUMBER.fullmatch(text)
    if found and key_of(found[1]) in SERVICES:
        amount = _amount_in(found[2], year)
        if amount is not None:
            return found[1], amount
    return cell, ""


def _amount_in(cell: Cell, year: int) -> Cell | None:
    """Empty for the column's own year or a day in it, and None for what is not understood."""
    numbers = readings(cell)
    if not numbers:
        period = _PERIOD.fullmatch(tidy(cell))
        day = period[1] if period and dates.parse(period[2]) else cell
        if _is_date_in(day, year):
            return ""
        if dates.parse(day):
            return OtherYearsDate(tidy(cell))
    elif numbers[0] == year:
        return ""
    elif _is_near(numbers[0], year) or (dates.is_day_count(cell) and _is_date_in(cell, year)):
        return AmountOrDate(tidy(cell))
    return cell if _is_amount(cell) else None


def _is_date_in(cell: Cell, year: int) -> bool:
    if isinstance(cell, date) and year_typed_as(date(cell.year, cell.month, cell.day)) == year:
        return True
    written = dates.parse(cell)
    return written is not None and written.year in (year, year % 100)


def _is_near(number: Decimal, year: int) -> bool:
    """Whether this may be another year of the same history. 2000 is too common a sum to doubt."""
    return is_whole(number) and abs(number - year) <= _NEAR_YEARS and number != 2000


def _is_amount(cell: Cell) -> bool:
    return any(number >= _LEAST_AMOUNT for number in readings(without_currency(cell)))
