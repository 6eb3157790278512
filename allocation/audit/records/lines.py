"""Waiting lines as the trail moves them. A place is a row that its member's folder holds too."""

from collections import defaultdict

from allocation.audit.records.books import Row


class Line:
    """A run's places. For subsidies their numbers are settled only when someone needs them."""

    def __init__(self, of_stays: bool) -> None:
        self.of_stays = of_stays
        self.rows: dict[int, Row] = {}  # by id(), since rows that read the same are not the same

    def add(self, row: Row) -> Row:
        self.rows[id(row)] = row
        return row

    def remove(self, row: Row | None) -> None:
        self.rows.pop(id(row), None)

    def insert(self, category: str, place: int) -> Row:
        self.close_gaps()
        others = [r for r in self.rows.values() if self.of_stays or r["category"] == category]
        if place and any(row.get("place") == place for row in others):
            for row in others:
                if row.get("place", 0) >= place:
                    row["place"] += 1
        return self.add({"category": category} | ({"place": place} if place else {}))

    def close_gaps(self) -> None:
        lengths: dict[str, int] = defaultdict(int)
        for row in () if self.of_stays else sorted(self.rows.values(), key=lambda r: r["place"]):
            lengths[row["category"]] += 1
            row["place"] = lengths[row["category"]]
