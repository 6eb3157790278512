"""What a cell holds, without what the eye cannot see."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from members.base.text import single_line
from members.spreadsheets.values.garbled import repaired

Cell = str | float | int | date | datetime | time | timedelta
Row = tuple[int, Sequence[Cell]]  # with the number that a spreadsheet shows beside it


class Sheet(NamedTuple):
    name: str
    rows: Iterator[Row]
    hidden: bool = False
    hidden_rows: Collection[int] = ()  # counted from 0, as are the rows and columns below
    struck: Mapping[int, Collection[int]] = {}
    counts_from_1904: bool = False  # as older spreadsheets on a Mac count their days


_ERROR = re.compile(
    r"\s*(?:#(?:N/[AD]|غير.متاح|GETTING_DATA|[^\W\d][\w/ ]{1,20}[!?؟])|#{3,}|Err ?: ?\d{3})\s*",
    re.IGNORECASE,
)


def text_of(cell: Cell) -> str:
    """The cell as a spreadsheet shows it."""
    if isinstance(cell, float) and abs(cell) < 1e15:
        # A spreadsheet shows 15 digits, so that =6000*1.1 is 6600 and not 6600.000000000001.
        shown = float(f"{cell:.15g}")
        return str(int(shown) if shown.is_integer() else shown)
    return str(cell)


def tidy(cell: Cell) -> str:
    """One line of text with single spaces and no invisible marks."""
    text = cell if isinstance(cell, str) else text_of(cell)
    if not (text.isascii() and text.isprintable()):
        return single_line(repaired(text))
    return " ".join(text.split())


def is_blank(cells: Sequence[Cell]) -> bool:
    for cell in cells:
        if cell != "" and (not isinstance(cell, str) or cell[0].isalnum() or tidy(cell)):
            return False
    return True


def is_error(cell: object) -> bool:
    """#REF!, #N/A and their like in any language, or the ### of a column that is too narrow."""
    return isinstance(cell, str) and ("#" in cell or ":" in cell) and bool(_ERROR.fullmatch(cell))
