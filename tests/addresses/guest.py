from datetime import timedelta

from allocation.actions import requests
from allocation.actions.stays import wishes
from allocation.files.stays.wish_lists import Choice
from tests import factories as make
from tests.allocation.actions.stays.inventory import residence

ADDRESSES = {
    "member": """/me/{wishing.year}/wishes/ /me/{wishing.year}/wishes/?add
        /me/{wishing.year}/wishes/?residence={wished.pk}
        /me/2021/book/ /me/2021/keep-waiting/ /me/2021/calendar/""",
    "clerk director admin": """/admin/allocation/request/{wisher.pk}/wishes/
        /admin/allocation/request/{wisher.pk}/wishes/?residence={wished.pk}""",
}


def build(w, text):
    """A second open season. It opened first, so the other stays the current one."""
    window = {"opens": w.open.opens - timedelta(days=1), "closes": w.open.closes}
    w.wishing = make.season(w.open.year + 5, **window)
    weeks = residence(w.wishing, [1, 1], centre=f"{text[:90]} bay", type=f"{text[:90]} hut")
    w.wished, actor = weeks[0].residence, w.member.user
    w.wisher = requests.apply(season=w.wishing, member=w.member, service="resort", actor=actor)
    for week in weeks:
        choice = Choice(w.wished.pk, frozenset([week.arrival]))
        wishes.save_wish(request=w.wisher, choice=choice, actor=actor)
