from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.awards import give_up_award
from allocation.actions.ledger.money import Settlement
from allocation.management.arguments import member_of, season_of
from allocation.models import Award
from allocation.wording.run_report import succession
from members.base.refusal import Refusal
from members.base.season_keys import SeasonKey
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Record that a member gave up their award, and pass it on."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year")
        parser.add_argument("member", help="the member number")
        parser.add_argument("--reason", default="")
        parser.add_argument(
            "--money", choices=Settlement.values, default="", help="for an award that was paid"
        )

    def handle(self, *args: Any, year: SeasonKey, member: str, reason: str, **options: Any) -> None:
        awards = season_of(year).awards.filter(member=member_of(member), status=Award.Status.HELD)
        if (award := awards.first()) is None:
            message = _("Member %(member)s holds no award in %(year)s.")
            raise Refusal(message % {"member": member, "year": year})
        new = give_up_award(award=award, reason=reason, settlement=options["money"], actor=None)
        self.stdout.write(succession(award, new))
