import hashlib

from django.db.models import BigIntegerField, F
from django.db.models.functions import Cast, Round

from allocation.models import Run

OUTCOME = (
    *("member_number", "outcome", "reason", "position", "rank", "subsidy_number"),
    *("turn", "wish", "week_id", "score_millionths"),
)


def outcomes_digest(run: Run) -> str:
    """This digest goes on the trail with a new run, so that a draft cannot be altered unseen."""
    # Amounts are read as centimes, which every database gives in the same form.
    centimes = Cast(Round(F("amount") * 100), BigIntegerField())
    more = ("levels", "lot_token", centimes) if run.rules.criteria else ()
    rows = run.decisions.order_by("position").values_list(*OUTCOME, *more)
    return hashlib.sha256(repr(list(rows)).encode()).hexdigest()
