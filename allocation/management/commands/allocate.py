import json
from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.runs import make_run
from allocation.engine.scoring import lot_from, six_decimals
from allocation.management.arguments import add_service, season_of
from allocation.management.tables import run_table, stay_table
from allocation.models import Run
from allocation.models.frozen_week import FrozenWeek
from allocation.wording.run_report import failure_of
from members.base.refusal import Refusal
from members.management.base import PlainCommand

SHOWN = ("member_number", "category", "outcome", "reason", "rank", "subsidy_number")


class Command(PlainCommand):
    help = "Make a draft run in this process, as the worker would, and print its table."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year", type=int)
        add_service(parser)
        parser.add_argument("--json", action="store_true", help="print every decision as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        run = make_run(season=season_of(options["year"]), service=options["service"], actor=None)
        if not run.sound:
            raise Refusal(_("Run %(number)s failed.") % {"number": run.pk}, failure_of(run))
        table = stay_table if run.of_stays else run_table
        self.stdout.write(json.dumps(as_json(run)) if options["json"] else table(run))
        self.stderr.write(_("Run %(number)s is a checked draft.") % {"number": run.pk}, str)


def as_json(run: Run) -> dict[str, Any]:
    decisions = []
    more = ("turn", "wish", "week_id") if run.of_stays else ()
    own = ("levels", "amount", "lot_token") if run.rules.criteria else ()
    rows: Any = run.decisions.order_by("position").values(*SHOWN, *more, *own, "score_millionths")
    for row in rows:
        score = row.pop("score_millionths")
        shown = None if score is None else six_decimals(score)
        if run.of_stays:
            row |= _place(run.weeks.get(row.pop("week_id"))) | {"subsidy_number": None}
        row |= {"reason": row["reason"] or None, "score": shown}
        if own:
            row |= _own_results(run, *[row.pop(name) for name in own])
        decisions.append(row)
    return {
        "run": run.pk,
        "categories": [
            {name: getattr(line, name) for name in ("code", "eligible", "quota", "selected")}
            for line in run.ledger
        ],
        "decisions": decisions,
    } | (_weeks(run) if run.of_stays else {})


def _own_results(run: Run, levels: str, amount: Decimal | None, token: str) -> dict[str, Any]:
    """What an eligible decision gains under a season's own criteria."""
    if not levels:
        return {}
    found: dict[str, Any] = {"levels": levels.split()}
    if len(found["levels"]) == 1:
        found["score"] = levels
    if amount is not None:
        found["amount"] = f"{amount:.2f}"
    if run.rules.draw:
        found["lot"] = lot_from(run.rules.draw, token) if token else None
    return found


def _place(week: FrozenWeek | None) -> dict[str, str | None]:
    values = map(str, week.key) if week else (None, None, None)
    return dict(zip(("centre", "type", "arrival"), values, strict=True))


def _weeks(run: Run) -> dict[str, Any]:
    weeks = run.weeks.values()
    return {
        "weeks": [_place(week) | {"closed_at": week.closed_at} for week in weeks],
        "weeks_with_a_spare": sum(week.held < week.units for week in weeks),
    }
