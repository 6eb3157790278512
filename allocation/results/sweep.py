"""Each category's seats as the number of subsidies grows, as a table and as lines."""

from dataclasses import dataclass
from math import ceil

from allocation.engine import Refused
from allocation.engine.field import Field
from allocation.engine.forecast import counts_with

LEFT, RIGHT, TOP, BOTTOM = 56, 620, 16, 300
STYLES = 6


@dataclass(frozen=True)
class Sweep:
    codes: list[str]
    rows: list[tuple[int, list[int] | None]]  # none where the pins do not fit

    def x(self, size: int) -> int:
        first, last = self.rows[0][0], self.rows[-1][0]
        return LEFT + (RIGHT - LEFT) * (size - first) // max(1, last - first)

    def y(self, count: int) -> int:
        return BOTTOM - (BOTTOM - TOP) * count // self.top()

    def top(self) -> int:
        highest = max((max(counts) for _, counts in self.rows if counts), default=0)
        unit = 4 * 10 ** max(0, len(str(highest)) - 2)
        return int(max(1, ceil(highest / unit)) * unit)

    def lines(self) -> list[tuple[str, int, str]]:
        """Code, style and SVG points of each category."""
        return [
            (code, i % STYLES, " ".join(f"{self.x(n)},{self.y(c[i])}" for n, c in self.rows if c))
            for i, code in enumerate(self.codes)
        ]

    def x_ticks(self) -> list[tuple[int, int]]:
        return [(size, self.x(size)) for size, _ in self.rows[:: ceil(len(self.rows) / 8)]]

    def y_ticks(self) -> list[tuple[int, int]]:
        return [(count, self.y(count)) for count in range(0, self.top() + 1, self.top() // 4)]


def sweep(field: Field, sizes: range) -> Sweep:
    codes = [line.code for line in field.ledger]
    rows: list[tuple[int, list[int] | None]] = []
    for size in sizes:
        try:
            counts = counts_with(field, size)
        except Refused:
            rows.append((size, None))
        else:
            rows.append((size, [counts[code] for code in codes]))
    return Sweep(codes, rows)
