"""Centres and types, found by a name in any language and spelling."""

from collections.abc import Iterable

from allocation.models.stay import Named
from members.spreadsheets.values.vocabulary import key_of

LONGEST_NAME = 100


def loosely(name: str) -> str:
    return key_of(name) or name


class Names:
    def __init__(self, known: Iterable[Named]) -> None:
        self.spellings = {each.name: {loosely(n) for n in each.names if n} for each in known}

    def fitting(self, text: str) -> list[str]:
        if text in self.spellings:
            return [text]
        key = loosely(text)
        return [name for name, keys in self.spellings.items() if key in keys]

    def learn(self, text: str) -> str:
        """The one name that it fits, or else itself as a new name."""
        if len(fits := self.fitting(text)) == 1:
            return fits[0]
        if not fits:
            self.spellings[text] = {loosely(text)}
        return text
