import json
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.runs import make_run
from allocation.engine.scoring import six_decimals
from allocation.management.arguments import season_of
from allocation.management.tables import run_table
from allocation.models import Run
from allocation.results.wording import failure_of
from members.management.base import PlainCommand
from members.refusal import Refusal

SHOWN = ("member_number", "category", "outcome", "reason", "rank", "subsidy_number")


class Command(PlainCommand):
    help = "Make a draft run in this process, as the worker would, and print its table."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year", type=int)
        parser.add_argument("--json", action="store_true", help="print every decision as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        run = make_run(season=season_of(options["year"]), actor=None)
        if not run.sound:
            raise Refusal(_("Run %(number)s failed.") % {"number": run.pk}, failure_of(run))
        self.stdout.write(json.dumps(as_json(run)) if options["json"] else run_table(run))
        self.stderr.write(_("Run %(number)s is a checked draft.") % {"number": run.pk}, str)


def as_json(run: Run) -> dict[str, Any]:
    decisions = []
    rows: Any = run.decisions.order_by("position").values(*SHOWN, "score_millionths")
    for row in rows:
        score = row.pop("score_millionths")
        shown = None if score is None else six_decimals(score)
        decisions.append(row | {"reason": row["reason"] or None, "score": shown})
    return {
        "run": run.pk,
        "categories": [
            {name: getattr(line, name) for name in ("code", "eligible", "quota", "selected")}
            for line in run.ledger
        ],
        "decisions": decisions,
    }
