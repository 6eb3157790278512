"""Importing members, against django-import-export as it comes."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from io import StringIO
from pathlib import Path
from random import Random
from statistics import median

import tablib
from django.core.management import call_command
from import_export import fields, resources, widgets

from allocation.management.demo.people import Person, people
from benchmarks.scratch import scratch_site, watched
from benchmarks.table import row, seconds, timed
from members.actions.register import add_foundation_categories
from members.models import Category, Member
from members.spreadsheets.formats.writing import write_table

SIZE, TENFOLD = 35_000, 350_000
Way = Callable[[Path], None]


class DefaultResource(resources.ModelResource):
    category = fields.Field("category", "category", widgets.ForeignKeyWidget(Category, "code"))

    class Meta:
        model = Member
        fields = (*Person._fields, "category")
        import_id_fields = ("member_number",)


def rows(postgres: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="subsidies-bench-") as folder:

        def measure(way: Way, format: str, size: int, rounds: int) -> tuple[list[float], float]:
            paths = [_file(Path(folder), format, size, more) for more in range(rounds)]
            with scratch_site(postgres) as site:
                return watched(site, *(partial(_import, way, path, size) for path in paths))

        ours, theirs = (measure(way, "csv", SIZE, 2)[0] for way in (_ours, _defaults))
        for what, mine, other in zip(("new", "all changed"), ours, theirs, strict=True):
            yield row(
                f"import, {SIZE:,} members, {what}",
                seconds(mine),
                f"{seconds(other)}, django-import-export's defaults",
                f"{other / mine:.1f} times as fast",
                "at least 5",
                other / mine >= 5,
            )
        for format in ("csv", "xlsx"):
            small = median(measure(_ours, format, SIZE, 1)[0][0] for _ in range(3))
            (large,), peak = measure(_ours, format, TENFOLD, 1)
            yield row(
                f"import, {TENFOLD:,} members, {format.upper()}",
                seconds(large),
                f"{seconds(small)}, {SIZE:,} members",
                f"{large / small:.1f} times as long",
                "at most 12",
                large / small <= 12,
            )
            yield row("its peak memory", f"{peak:.2f} GB", "", "", "under 1 GB", peak < 1)


def _file(folder: Path, format: str, size: int, more_children: int) -> Path:
    path = folder / f"{size}-{more_children}.{format}"
    if not path.exists():
        made_up = (
            (*person._replace(children=person.children + more_children), f"C{index % 4 + 1}")
            for index, person in enumerate(people(size, Random(size)))
        )
        with path.open("wb") as file:
            write_table(file, (*Person._fields, "category"), made_up, format)
    return path


def _import(way: Way, path: Path, size: int) -> float:
    call_command("migrate", verbosity=0)
    add_foundation_categories(actor=None)
    taken = timed(partial(way, path))
    stored = Member.objects.filter(children__gte=int(path.stem[-1]))
    if stored.count() != size:
        raise RuntimeError("The members were not all stored.")
    return taken


def _ours(path: Path) -> None:
    call_command("import_file", "members", path, stdout=StringIO(), stderr=StringIO())


def _defaults(path: Path) -> None:
    table = tablib.Dataset().load(path.read_text(encoding="utf-8-sig"), "csv")
    DefaultResource().import_data(table, raise_errors=True)
