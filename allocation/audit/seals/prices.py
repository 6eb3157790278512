"""The prices of stays, as a publication's seal covers them and a bundle gives them."""

from allocation.audit.seals.rows import canonical
from allocation.audit.stay_tables import category_codes, week_places
from allocation.models import Run
from allocation.models.stay import EVERYONE, relabelled

ALL = "*"  # no category's code in a bundle can be this


def payer_codes(run: Run) -> dict[str, str]:
    """By a week's name for each. A category that the run does not know has nobody in it to pay."""
    codes = {str(run.category_ids.get(code)): shown for code, shown in category_codes(run).items()}
    return codes | {EVERYONE: ALL}


def price_list(run: Run) -> str:
    places, codes = week_places(run), payer_codes(run)
    priced = ((places[pk], week.prices) for pk, week in run.weeks.items() if week.prices)
    return canonical({" | ".join(map(str, place)): relabelled(own, codes) for place, own in priced})
