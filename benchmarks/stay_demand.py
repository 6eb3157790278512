"""Made-up demand for stays. The same arguments always give the same inputs."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import accumulate
from random import Random

from allocation.engine import Entry, Rules
from allocation.engine.stays import StayInputs, Week, Wish

SHARES = {"C1": 17, "C2": 2, "C3": 47, "C4": 34}
TYPES = {"Studio": 3, "Apartment": 4, "Chalet": 2}  # with how often each is asked for
CROWDS = (1, 2, 3, 5, 9, 12, 11, 6, 2, 1)  # by week: most families want early August
ARRIVALS = tuple(date(2021, 7, 3) + timedelta(weeks=n) for n in range(len(CROWDS)))
OPENS, CLOSES = (int(datetime(2021, month, 1, tzinfo=UTC).timestamp()) for month in (5, 6))
RULES = Rules(
    year=2021,
    subsidies=0,
    opens=OPENS,
    closes=CLOSES,
    age_date=date(2021, 6, 1),
    shares=tuple((code, Decimal(share)) for code, share in SHARES.items()),
    service="resort",
)


def demand(
    requests: int, centres: int, *, units: int | None = None, most_wishes: int = 5, seed: int = 1
) -> StayInputs:
    """Ten weeks of three types at each centre, with about `units` units in all.

    By default there are 85 units for 100 requests. Every seventh centre draws the largest crowd.
    """
    random = Random(seed)
    places = [(f"Centre {n}", type_) for n in range(1, centres + 1) for type_ in TYPES]
    draw = list(accumulate(often / (1 + n % 7) for n in range(centres) for often in TYPES.values()))
    mean = (0.85 * requests if units is None else units) / (len(places) * len(ARRIVALS))
    weeks: list[Week] = []
    for place in places:
        count = max(1, round(mean * random.uniform(0.5, 1.5)))
        weeks += (Week(*place, arrival, 7, count) for arrival in ARRIVALS)
    entries = tuple(_entry(random, f"{n:07}") for n in range(1, requests + 1))
    wishes = {}
    for entry in entries:
        (favourite,) = random.choices(range(len(ARRIVALS)), CROWDS)
        chosen = random.choices(places, cum_weights=draw, k=random.randint(1, most_wishes))
        wishes[entry.member_number] = tuple(
            Wish(*place, _arrivals(random, favourite)) for place in dict.fromkeys(chosen)
        )
    return StayInputs(RULES, entries, tuple(weeks), wishes)


def _arrivals(random: Random, favourite: int) -> tuple[date, ...]:
    """The favourite week first, then some near it. One wish in ten ticks them all."""
    others = [n for n in range(len(ARRIVALS)) if n != favourite]
    if random.random() >= 0.1:
        others = [n for n in others if random.random() < 0.5 ** abs(n - favourite)]
    return tuple(ARRIVALS[n] for n in (favourite, *others))


def _entry(random: Random, number: str) -> Entry:
    born = date(1960, 1, 1) + timedelta(days=random.randrange(35 * 365))
    return Entry(
        member_number=number,
        category=random.choices(list(SHARES), list(SHARES.values()))[0],
        birth_date=born,
        employment_date=born + timedelta(days=random.randrange(20 * 365, 25 * 365)),
        marital_status=random.choice(("married", "married", "married", "single", "divorced")),
        children=random.randrange(5),
        submitted_at=random.randrange(OPENS, CLOSES),
        last_benefit_year=random.choice((None, random.randint(2012, 2020))),
        service="resort",
    )
