"""A name that a release offered for the status page. The product no longer uses it."""

from allocation.models import Reason
from allocation.results.standing import Standing
from allocation.wording.explanation import conditions_of, explain


def score_values(page: object, shown: Standing) -> dict[str, object]:
    """The score of an eligible request, or the conditions if one of them is not met."""
    if shown.reason == Reason.CONDITION:
        return {"conditions": conditions_of(shown.entry, shown.rules)}
    if not shown.scored:
        return {}
    return {
        "explanation": explain(shown.entry, shown.rules),
        "drawn": bool(shown.rules.draw),
        "corrected": bool(shown.corrected_facts),
    }
