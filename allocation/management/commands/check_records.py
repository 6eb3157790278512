from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.breaches import check_records, explain_breach
from allocation.results.breaches import breaches, key_of_all
from members.base.refusal import Refusal
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Hold the database to the trail, the seals and the rules, and name each difference."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--explain",
            nargs=2,
            metavar=("KEY", "REASON"),
            help="first record why a difference stays; KEY is what a check printed in brackets",
        )

    def handle(self, *args: Any, explain: list[str] | None, **options: Any) -> None:
        if explain:
            explain_breach(key=explain[0], reason=explain[1], actor=None)
            self.stderr.write(_("Saved."), style_func=str)
        found = check_records(actor=None)
        for each in found:
            self.stdout.write(f"[{each.key}] {each}")
        if found:
            message = _("Unexplained differences: %(count)s. The key of them all is [%(key)s].")
            raise Refusal(message % {"count": len(found), "key": key_of_all(found)})
        if explained := len(list(breaches())):
            self.stdout.write(_("Explained differences: %(count)s.") % {"count": explained})
        else:
            self.stdout.write(_("The records agree with the trail, the seals and the rules."))
