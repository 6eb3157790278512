from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from config.backup.writing import back_up
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Write the whole database to one file, while the site runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, such as backup.zip")

    def prepare_database(self) -> None:
        """A backup takes the database as it is: it comes before an upgrade's `migrate`."""

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        rows = sum(back_up(file).rows.values())
        message = _("Wrote %(path)s (rows: %(rows)s). It holds personal data: keep it private.")
        self.stdout.write(message % {"path": file, "rows": rows})
