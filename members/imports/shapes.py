"""The wide shapes of a members file: a RIB in four columns, and several phone columns."""

from collections.abc import Sequence

from members.base.text import western
from members.spreadsheets.titles import Titles
from members.spreadsheets.values.cells import Cell, is_error, tidy
from members.spreadsheets.wide import Group, Source, says_nothing

_RIB_TITLES = Titles({
    "bank": "bank code, code banque, code bq, رمز البنك | banque, البنك",
    "city": """city code, branch code, code ville, code localité, code guichet, code agence,
        رمز المدينة, رمز الوكالة | ville, localité, guichet, المدينة""",
    "account": "account number, account no, n° de compte, numéro de compte, compte, رقم الحساب",
    "key": "rib key, check digits, clé, clé rib, مفتاح, المفتاح, مفتاح الحساب",
})  # fmt: skip
_RIB_DIGITS = {"bank": 3, "city": 3, "account": 16, "key": 2}


def rib_in_parts(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    found = {part: index for index, part in _RIB_TITLES.match(cells).items()}
    if found.keys() != _RIB_DIGITS.keys():
        return []
    others = [cell for index, cell in enumerate(cells) if index not in found.values()]
    if "rib" in titles.match(others).values():
        return []
    return [{"rib": Source(tuple(found[part] for part in _RIB_DIGITS), _joined_rib)}]


def _joined_rib(*parts: Cell) -> Cell:
    """Zeros that a spreadsheet ate are put back. The RIB's key then shows if that was right."""
    if all(map(says_nothing, parts)):
        return ""
    digits = ""
    for part, length in zip(parts, _RIB_DIGITS.values(), strict=True):
        if is_error(part) or (isinstance(part, int | float) and part >= 1e15):
            return part  # which is refused, with its cause
        text = western(tidy(part)).lstrip("'").replace(" ", "")
        digits += text.zfill(length) if text else ""
    return digits


def several_phones(cells: Sequence[Cell], titles: Titles) -> list[Group]:
    """The columns are read as one cell with several numbers, the surest title first."""
    meanings = {index: titles.meaning(cell) for index, cell in enumerate(cells)}
    phones = sorted(
        (meaning[1], index)
        for index, meaning in meanings.items()
        if meaning and meaning[0] == "phone"
    )
    if len(phones) < 2:
        return []
    return [{"phone": Source(tuple(index for _doubt, index in phones), _joined_phones)}]


def _joined_phones(*cells: Cell) -> Cell:
    given = [cell for cell in cells if not says_nothing(cell)]
    if errors := list(filter(is_error, given)):
        return errors[0]
    return " / ".join(map(tidy, given))
