"""What follows by itself from a change, whichever way it came in."""

from django.db.models import Max

from allocation.actions.ledger.awards import amend
from allocation.actions.ledger.subsidies import pass_on_subsidies
from allocation.actions.notices import notify_holders
from allocation.models import Appeal, Award, Notice, Run
from allocation.results.calendar import finality, live_runs
from allocation.results.ledger import has_another_benefit
from members.roles import Actor


def settle(actor: Actor) -> None:
    # A decision about a hold ends with its cause, so that a new cause is decided anew.
    amend(Award.objects.filter(despite_inactive=True, member__active=True), despite_inactive=False)
    amend(Award.objects.filter(~has_another_benefit(), despite_benefit=True), despite_benefit=False)
    for run in live_runs():
        fill(run, actor)


def fill(run: Run, actor: Actor) -> list[Award]:
    """Hand out whatever is free and someone can take. Returns the new awards."""
    run.refresh_from_db(fields=("status", "added", "category_ids"))
    if run.status != Run.Status.PUBLISHED or finality(run.season):
        return []
    newest = Award.objects.aggregate(id=Max("pk"))["id"] or 0
    pass_on_subsidies(run, actor)
    new = run.awards.filter(pk__gt=newest).order_by("pk")
    notify_holders(awards=new, kind=Notice.Kind.PROMOTION)
    return list(new)


def rename_category(old: str, new: str) -> None:
    """Runs know a category by its id. Appeals hold its code as text."""
    for name in ("recorded_value", "claimed_value"):
        Appeal.objects.filter(fact=Appeal.Fact.CATEGORY, **{name: old}).update(**{name: new})
