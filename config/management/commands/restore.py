from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from config.backup.restoring import restore
from members.management.base import PlainCommand
from members.trail.chain import first_broken_entry


class Command(PlainCommand):
    help = "Fill an empty database from a backup, and check its audit trail."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def prepare_database(self) -> None:
        """The tables must first be those of the backup's version, which may be older."""

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest, warnings = restore(file)
        message = _("Restored the backup of %(time)s (rows: %(rows)s).")
        self.stdout.write(message % {"time": manifest.made_at, "rows": sum(manifest.rows.values())})
        if broken := first_broken_entry():
            message = _("The audit trail in this backup is broken at entry %(number)s.")
            warnings.append(message % {"number": broken})
        else:
            self.stdout.write(_("The audit trail is whole."))
        for warning in warnings:
            self.stderr.write(warning)
