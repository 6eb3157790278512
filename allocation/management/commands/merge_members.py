from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.merging import merge_members
from allocation.management.arguments import member_of
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Join two records of one person, with all their history. It cannot be undone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("keep", help="the number that stays, with its facts")
        parser.add_argument("drop", help="the number that becomes an alias")

    def handle(self, *args: Any, keep: str, drop: str, **options: Any) -> None:
        kept, dropped = member_of(keep), member_of(drop)
        for note in merge_members(keep=kept, drop=dropped, actor=None):
            self.stderr.write(note, style_func=str)
        names = {"number": dropped.member_number, "member": kept}
        self.stdout.write(_("%(number)s is now a former number of %(member)s.") % names)
