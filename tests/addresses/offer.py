from datetime import date

from allocation.actions.stays.residences import change_offer
from allocation.results.stays.inventory import Key, Terms
from tests import factories as make

_STAYS = "/admin/allocation/residence/"
_CENTRE = _STAYS + "2019/centre/{offered.centre_id}/"
_DATES = "?first=2019-07-01&last=2019-07-31"
ADDRESSES = {
    "clerk director auditor admin": f"""{_STAYS}?season=2019 {_STAYS}?season=2022
        {_CENTRE}arrivals/""",
    "clerk director admin": f"""{_STAYS}2019/add/ {_STAYS}2019/close-begun/
        {_STAYS}2022/copy/ {_CENTRE} {_CENTRE}names/
        {_STAYS}2019/type/{{offered.type_id}}/names/ {_CENTRE}close/{_DATES} {_CENTRE}reopen/
        /admin/files/import/residences/?season=2019""",
}


def build(w, text):
    season, week = make.season(2019), Key(text[:100], text[:100], date(2019, 7, 6))
    change_offer(season=season, changes={week: Terms(4, 7, 2, {"all": "900.00"})}, actor=None)
    w.offered = season.residences.get()
