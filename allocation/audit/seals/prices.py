"""The prices of stays, as a publication's seal covers them and a bundle gives them."""

from collections.abc import Mapping

from allocation.audit.seals.rows import canonical
from allocation.audit.stay_tables import category_codes, week_places
from allocation.models import Run
from allocation.models.stay import EVERYONE

ALL = "*"  # no category's code in a bundle can be this


def by_code(run: Run, prices: Mapping[str, str]) -> dict[str, str]:
    """From a week's own. A category that the run does not know has nobody in it to pay."""
    codes = {str(run.category_ids.get(code)): shown for code, shown in category_codes(run).items()}
    codes[EVERYONE] = ALL
    return {codes[payer]: price for payer, price in prices.items() if payer in codes}


def price_list(run: Run) -> str:
    places = week_places(run)
    priced = ((places[pk], week.prices) for pk, week in run.weeks.items() if week.prices)
    return canonical({" | ".join(map(str, place)): by_code(run, own) for place, own in priced})
