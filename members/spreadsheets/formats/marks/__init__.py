"""What a sheet shows beside its values: errors, zeros, percentages, merged cells, rows set aside.

python-calamine reads values quickly and leaves all this out, so each format has a second look.
Nothing here needs Django, because it runs in the process that unpacks a workbook.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

UNSAVED = "#FORMULA?"  # stands in the cell of a formula that has no saved result
_DECORATION = re.compile(r"\[.*?\]|\"[ .\-]*\"|\\[ .\-]|[ \-]|;.*")


@dataclass
class Marks:
    """By row, then by column, both counted from 0."""

    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    padded: dict[int, dict[int, int]] = field(default_factory=dict)  # to this many digits
    struck: dict[int, set[int]] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom, column
    percent: dict[int, set[int]] = field(default_factory=dict)

    def style(self, row: int, column: int, digits: int, struck: bool) -> None:
        if digits:
            self.padded.setdefault(row, {})[column] = digits
        if struck:
            self.struck.setdefault(row, set()).add(column)

    def percentage(self, row: int, column: int) -> None:
        self.percent.setdefault(row, set()).add(column)

    def error(self, row: int, column: int, text: str) -> None:
        self.errors.setdefault(row, {})[column] = text

    def shown(self, rows: Iterable[tuple[int, list[Any]]]) -> Iterator[tuple[int, list[Any]]]:
        """The rows that hold something, as the spreadsheet shows and numbers them."""
        waiting = sorted(self.merged, reverse=True)
        held: dict[int, tuple[int, Any]] = {}  # by column: a merged cell's last row, and its value
        for index, cells in rows:
            for column, text in self.errors.get(index, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            for column, digits in self.padded.get(index, {}).items():
                if column < len(cells) and _is_whole(cells[column]):
                    cells[column] = f"{cells[column]:0{digits}.0f}"
            for column in self.percent.get(index, ()):
                if column < len(cells) and type(cells[column]) in (int, float):
                    cells[column] = f"{cells[column] * 100:.15g}%"
            filled = cells.count("") < len(cells)
            if held and filled:
                held = {column: cell for column, cell in held.items() if cell[0] >= index}
                for column, (_bottom, value) in held.items():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = value
            while waiting and waiting[-1][0] <= index:
                top, bottom, column = waiting.pop()
                if top == index and column < len(cells) and cells[column] != "":
                    held[column] = bottom, cells[column]
            if filled:
                yield index + 1, cells


def _is_whole(cell: Any) -> bool:
    """Past 15 digits a number has lost its last ones, and must not pass for text."""
    return type(cell) in (int, float) and 0 <= cell < 1e15 and cell == int(cell)


def padding(code: str) -> int:
    """How many digits a format like 0000000, or 0# ## ## ## ##, always shows. Otherwise 0."""
    plain = _DECORATION.sub("", code)
    return len(plain) if re.fullmatch("0[0#]{1,39}", plain) else 0


def is_percent(code: str) -> bool:
    """Whether a format shows a positive value times 100.

    A sign that is quoted, escaped, in brackets or there only for its width does not.
    """
    return "%" in re.sub(r'".*?"|\[.*?\]|[\\_*].', "", code).partition(";")[0]


def local(name: str) -> str:
    """An XML name without its prefix or namespace."""
    return name.rpartition("}")[2].rpartition(":")[2]
