from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.register.forgetting import erase_former_members
from allocation.results.former_members import past_retention
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Erase the details of former members who are past the retention period."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only list their numbers")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        found = past_retention()
        due = [f for f in found if not f.obstacle] if dry_run else erase_former_members(actor=None)
        for former in due:
            self.stdout.write(former.number)
        for former in found:
            if former.obstacle:
                self.stderr.write(f"{former.number}: {former.obstacle}", style_func=str)
        message = _("To be erased: %(count)s.") if dry_run else _("Erased: %(count)s.")
        self.stderr.write(message % {"count": len(due)}, style_func=str)
