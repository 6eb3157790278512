import hashlib

from allocation.models import Run

OUTCOME = (
    *("member_number", "outcome", "reason", "position", "rank", "subsidy_number"),
    *("turn", "wish", "week_id", "score_millionths"),
)


def outcomes_digest(run: Run) -> str:
    """Goes on the trail with a new run, so that a draft cannot be altered unseen."""
    rows = run.decisions.order_by("position").values_list(*OUTCOME)
    return hashlib.sha256(repr(list(rows)).encode()).hexdigest()
