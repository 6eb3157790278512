"""What staff have said that a title or a word means, remembered for each kind of file."""

from collections import Counter, defaultdict

from members.models.uploads import Meaning
from members.spreadsheets.table import Table
from members.spreadsheets.values.vocabulary import key_of

TITLE = ""  # stands in place of a field, for the meaning of a column's title
_LONGEST = 200


class Meanings:
    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._stored: dict[str, dict[str, str]] = defaultdict(dict)
        self.learnt: dict[tuple[str, str], str] = {}
        for each in Meaning.objects.filter(kind=kind):
            self._stored[each.field][each.key] = each.meaning

    def of(self, field: str) -> dict[str, str]:
        """By the key of a word, or of a title. A title that means nothing is ignored."""
        return self._stored[field]

    def learn(self, field: str, key: str, meaning: str) -> None:
        if key and len(key) <= _LONGEST and self._stored[field].get(key) != meaning:
            self.learnt[field, key] = meaning

    def learn_titles(self, table: Table) -> None:
        """A title that stands twice in the file tells no column apart, and is not learnt."""
        keys = [key_of(title) for title in table.titles]
        counts = Counter(keys)
        for index in table.chosen:
            if counts[keys[index]] == 1:
                self.learn(TITLE, keys[index], table.columns.get(index, ""))

    def remember(self) -> None:
        """Call it when the file is imported: an answer in a discarded preview was only tried."""
        for (field, key), meaning in self.learnt.items():
            Meaning.objects.update_or_create(
                kind=self._kind, field=field, key=key, defaults={"meaning": meaning}
            )
