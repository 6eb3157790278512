"""Drawing the salts that bind sealed rows to their members."""

import secrets

from django.db.models import QuerySet

from allocation.audit.seals.people import Holder, People, holders
from allocation.models import Request, Season
from allocation.models.seal import Salt
from members.base import bulk
from members.models import TrailHead


def salts_for(season: Season, requests: QuerySet[Request]) -> dict[str, Holder]:
    """By member number, drawing those that are missing. Call it inside `exclusive()`."""
    numbers = dict(requests.values_list("pk", "member__member_number"))
    stored = season.salts.filter(request_id__in=requests.values("pk"))
    found = {each.request: each for each in holders(stored)}
    if doubtful := [each for each in found.values() if each.number != numbers[each.request]]:
        people = People()
        for each in doubtful:  # a request that changed hands must not take the salt with it
            if people.today(each.number, each.entry) != numbers[each.request]:
                del found[each.request]
    if missing := numbers.keys() - found.keys():
        head = TrailHead.objects.get(pk=1).number
        rows = ((season.pk, pk, numbers[pk], head, secrets.token_hex(16)) for pk in sorted(missing))
        bulk.insert(Salt, ("season", "request_id", "member_number", "entry", "salt"), rows)
        found = {each.request: each for each in holders(stored)}
    return {numbers[pk]: each for pk, each in found.items()}
