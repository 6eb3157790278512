"""A long list in a stored result, of which a page opens only the part that it shows."""

import pickle
import zlib
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, TypeVar

T = TypeVar("T")
PACK = 1000


class Packed(Sequence[T]):
    def __init__(self, items: Iterable[T]) -> None:
        self.packs: list[bytes] = []
        self.length, rest = 0, iter(items)
        while pack := list(islice(rest, PACK)):
            self.packs.append(zlib.compress(pickle.dumps(pack), 1))
            self.length += len(pack)

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        wanted = range(self.length)[index]
        if isinstance(wanted, int):
            return self[wanted : wanted + 1][0]
        opened = {at: self._open(at) for at in {place // PACK for place in wanted}}
        return [opened[place // PACK][place % PACK] for place in wanted]

    def _open(self, at: int) -> Any:
        return pickle.loads(zlib.decompress(self.packs[at]))
