"""The demo's made-up centres, and the wishes of those who ask for a stay."""

from datetime import date, timedelta
from random import Random

from allocation.actions.stays.residences import change_offer
from allocation.files.stays.wish_lists import Choice, store_wishes
from allocation.models import Centre, Season, UnitType
from allocation.models.stay import EVERYONE
from allocation.results.stays.inventory import Key, Terms
from members.models import Service

# Names in three languages, and how much each draws.
CENTRES = {
    ("Blue Dunes", "Les Dunes bleues", "الكثبان الزرقاء"): 6,
    ("Cedar Lodge", "La Cédraie", "غابة الأرز"): 3,
    ("Coral Bay", "La Baie de corail", "خليج المرجان"): 2,
    ("Palm Grove", "La Palmeraie", "واحة النخيل"): 1,
}
# Names, then beds, units and price.
TYPES = {
    ("Apartment", "Appartement", "شقة"): (4, 5, "1200.00"),
    ("Chalet", "Chalet", "شاليه"): (6, 3, "1800.00"),
}
CROWDS = (1, 2, 4, 8, 12, 10, 4, 1)  # by week: most families want early August


def add_stays(season: Season, random: Random) -> None:
    for model, named in ((Centre, CENTRES), (UnitType, TYPES)):
        for name, french, arabic in named:
            model.objects.get_or_create(name=name, name_fr=french, name_ar=arabic)
    days = _saturdays(season)
    offer = {
        Key(centre[0], type_[0], day): Terms(beds, 7, units, {EVERYONE: price})
        for centre in CENTRES
        for type_, (beds, units, price) in TYPES.items()
        for day in days
    }
    change_offer(season=season, changes=offer, actor=None)
    draw = {names[0]: weight for names, weight in CENTRES.items()}
    places = {pk: draw[name] for pk, name in season.residences.values_list("pk", "centre__name")}
    lists = {}
    for request in season.requests.filter(service=Service.RESORT).order_by("pk"):
        (best,) = random.choices(range(len(days)), CROWDS)
        chosen = random.choices(list(places), list(places.values()), k=random.randint(1, 4))
        lists[request.pk] = [
            Choice(place, _near(days, best, random)) for place in dict.fromkeys(chosen)
        ]
    store_wishes(season, lists, None)


def _saturdays(season: Season) -> list[date]:
    """From the first July after requests close."""
    year = season.closes.year + 1 if season.closes.month > 6 else season.closes.year
    july = date(year, 7, 1)
    first = july + timedelta(days=(5 - july.weekday()) % 7)
    return [first + timedelta(weeks=index) for index in range(len(CROWDS))]


def _near(days: list[date], best: int, random: Random) -> frozenset[date]:
    return frozenset(day for at, day in enumerate(days) if random.random() < 0.4 ** abs(at - best))
