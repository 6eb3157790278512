from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.awards import add_subsidies
from allocation.management.arguments import season_of
from members.base.season_keys import SeasonKey
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Add subsidies to a published season. No award moves."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year")
        parser.add_argument("count", type=int)
        parser.add_argument(
            "--over-budget",
            default="",
            metavar="REASON",
            help="the reason for going past the budget",
        )

    def handle(self, *args: Any, year: SeasonKey, count: int, **options: Any) -> None:
        reason = options["over_budget"]
        new = add_subsidies(season=season_of(year), count=count, actor=None, over_budget=reason)
        message = _("Subsidies added: %(count)s. Members who moved up: %(moved)s.")
        self.stdout.write(message % {"count": count, "moved": len(new)})
