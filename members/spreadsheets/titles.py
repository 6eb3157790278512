"""Which column of a file is which."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from members.spreadsheets.cells import Cell, tidy
from members.spreadsheets.vocabulary import key_of

_ARABIC = re.compile("[\u0600-\u06ff][\u0600-\u06ff ]*")
_ASIDE = re.compile(r"\(.*?\)|\[.*?\]")


def letter(index: int) -> str:
    """A, B… Z, AA."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


class Titles:
    def __init__(self, phrases: Mapping[str, str]) -> None:
        """`phrases` gives each field's titles as `vocabulary.TITLES` does."""
        self.known: dict[str, tuple[str, int]] = {}
        for name, listed in phrases.items():
            self.known[key_of(name)] = name, 0
            for doubt, group in enumerate(listed.split("|")):
                self.known |= {key_of(phrase): (name, doubt) for phrase in group.split(",")}

    def learn(self, labels: Mapping[str, str]) -> None:
        for name, label in labels.items():
            self.known.setdefault(key_of(label), (name, 0))

    def meaning(self, cell: Cell) -> tuple[str, int] | None:
        """A field, and how doubtful the match is."""
        if not isinstance(cell, str) or len(cell) > 200:
            return None
        for keys in _readings(cell):
            found = [self.known[key] for key in keys if key in self.known]
            if len({name for name, _doubt in found}) == 1:
                return min(found)
        return None

    def count(self, cells: Sequence[Cell]) -> int:
        return len({found[0] for cell in cells if (found := self.meaning(cell))})

    def match(self, cells: Sequence[Cell]) -> dict[int, str]:
        """Fields by column. A field is there twice if two titles fit it equally well."""
        found = {i: meaning for i, cell in enumerate(cells) if (meaning := self.meaning(cell))}
        best = dict(sorted(found.values(), reverse=True))
        columns = {i: name for i, (name, doubt) in found.items() if doubt == best[name]}
        # “Nom” is the whole name on its own, and the family name beside “Prénom”.
        halves = {"first_name", "last_name"}
        if "name" not in best or not halves & best.keys():
            return columns
        if not best["name"]:
            return {i: name for i, name in columns.items() if name not in halves}
        other = min(halves - best.keys(), default="")
        columns = {i: other if name == "name" else name for i, name in columns.items()}
        return {i: name for i, name in columns.items() if name}


@lru_cache(4096)
def _readings(title: str) -> list[list[str]]:
    """The whole title, then without its asides, then as one title in two languages."""
    whole = tidy(title)
    plain = _ASIDE.sub(" ", whole)
    languages = [*_ARABIC.findall(plain), *_ARABIC.sub(" ", plain).split("/")]
    groups = ([whole], [plain], languages, [tidy(line) for line in title.splitlines()])
    return [[key for text in group if (key := key_of(text))] for group in groups]
