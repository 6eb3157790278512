"""A template's example row. Each of its cells starts with a mark, so it is never imported."""

from django.utils.translation import get_language

from members.spreadsheets.values.cells import Cell

_MARKS = {"en": "e.g. ", "fr": "ex. : ", "ar": "مثال: "}
_ANY_MARK = tuple(_MARKS.values())


def marked_as_example(text: str) -> str:
    if not text:
        return ""
    return _MARKS.get(get_language(), _MARKS["en"]) + text


def is_example(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(_ANY_MARK)
