from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.publishing import publish_run
from allocation.management.arguments import add_service, season_of
from allocation.models import Run
from allocation.results.merging import duplicates_in
from allocation.results.policies import require_unlocked
from members.base.refusal import Refusal
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Publish a season's latest draft, or the run given."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year")
        add_service(parser)
        parser.add_argument(
            "--over-budget",
            default="",
            metavar="REASON",
            help="the reason for going past the budget",
        )
        parser.add_argument("--run", type=int, metavar="ID")
        parser.add_argument(
            "--recover",
            default="",
            metavar="REASON",
            help="the decision that members who were paid, and now lose, must pay back",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        season = season_of(options["year"])
        require_unlocked(season, options["service"])
        runs = season.runs.filter(service=options["service"])
        if options["run"] is None:
            run = runs.filter(status=Run.Status.DRAFT).first()
            missing = _("The %(year)s season has no draft. Make one with allocate.")
        else:
            run = runs.filter(pk=options["run"]).first()
            missing = _("The %(year)s season has no run %(run)s.")
        if run is None:
            raise Refusal(missing % options)
        for pair in duplicates_in(run):
            numbers = f"{pair.first.member_number}, {pair.second.member_number}"
            self.stderr.write(": ".join((_("Likely duplicates"), numbers)), style_func=str)
        if run.sound and not run.selected:
            self.stderr.write(_("This result is empty: nobody is selected."), style_func=str)
        publish_run(
            run=run, actor=None, recovery=options["recover"], over_budget=options["over_budget"]
        )
        message = _("Published run %(number)s. Awards: %(awards)s. Fingerprint: %(fingerprint)s")
        self.stdout.write(
            message % {"number": run.pk, "awards": run.selected, "fingerprint": run.fingerprint}
        )
