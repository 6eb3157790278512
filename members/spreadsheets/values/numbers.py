"""The one reader of numbers, for cells and for forms."""

import re
from decimal import Decimal
from unicodedata import category, normalize

from members.base.text import western
from members.spreadsheets.values.cells import Cell, tidy

_CURRENCY = re.compile(r"ttc\b|dirhams?|dhs?\b\.?|mad|درهما?ً?|دراهم|د\.? ?م\.?", re.IGNORECASE)
_PERCENT = re.compile(r"^[%٪]|[%٪]$")
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+0?[0-9]")
_UNGROUPED = re.compile(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+")
_GROUPED = re.compile(
    r"""(?P<whole> [1-9][0-9]{0,2} (?P<mark>[ ,.']) [0-9]{3} (?: (?P=mark) [0-9]{3} )* )
        (?: (?!(?P=mark)) [.,] (?P<fraction>[0-9]+) )?""",
    re.VERBOSE,
)
_ARABIC_POINT, _ARABIC_THOUSANDS = "\u066b", "\u066c"  # Each has only one meaning.
_LONGEST = 40


def readings(cell: Cell) -> list[Decimal]:
    """Each number that the cell can mean, in any digits and with any usual separators.

    `6.000` gives 6000 and then 6, since its point may group thousands or begin the decimals.
    What is not a number gives none.
    """
    text = western(_plain(cell)).strip("'")
    sign = "-" if text.startswith("-") else ""
    text = text[1:].lstrip() if text.startswith(("+", "-")) else text
    if len(text) > _LONGEST:
        return []
    found = []
    # A number cell has no separators to misread.
    if isinstance(cell, str) and (grouped := _GROUPED.fullmatch(text)):
        whole = grouped["whole"].replace(grouped["mark"], "")
        found.append(f"{whole}.{grouped['fraction'] or ''}")
    if _UNGROUPED.fullmatch(text) or _SCIENTIFIC.fullmatch(text):
        found.append(text.replace(",", "."))
    if len(found) > 1 and _ARABIC_THOUSANDS in str(cell):
        del found[1]
    elif len(found) > 1 and _ARABIC_POINT in str(cell):
        del found[0]
    return [_without_idle_zeros(Decimal(sign + each)) for each in found]


def is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value()


def without_currency(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return _CURRENCY.sub("", _plain(cell)).strip() or cell


def without_unit(cell: Cell) -> Cell:
    """Without a currency or a percent sign, for a number that may be either."""
    if not isinstance(cell, str):
        return cell
    return without_currency(_PERCENT.sub("", _plain(cell)).strip() or cell)


def _plain(cell: Cell) -> str:
    text = tidy(cell)
    if text.isascii():
        return text
    # A raised digit is a footnote's mark, and must not become one more digit.
    text = "".join(c if category(c) == "No" else normalize("NFKC", c) for c in text)
    return text.replace("−", "-").replace("’", "'")


def _without_idle_zeros(number: Decimal) -> Decimal:
    """Up to two decimals stay as they were written, as in a sum. Zeros beyond those are dropped."""
    whole, _point, fraction = f"{number:zf}".partition(".")
    if len(fraction) > 2:
        fraction = fraction.rstrip("0")
    return Decimal(f"{whole}.{fraction}")
