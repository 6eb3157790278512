"""Staff act for a member, with the buttons of the member's own page."""

import re

from django.test import Client

from allocation.models import Call
from members.models import Member, TrailEntry
from tests.machine.site import one_of, step

BUTTONS = r'(?:href|action)="([^"]*/(accept|give-up|keep-waiting|book)/)"'


def _as_told(member):
    reached = list(member.awards.order_by("pk").values_list("reached_at", "answer_by"))
    return reached, Call.objects.filter(member=member).count(), TrailEntry.objects.count()


@step(3)
def act_at_the_desk(site, random):
    """Looking changes nothing. A button that is shown is not refused, and names the clerk."""
    season, client = site.season(random), Client()
    decided = Member.objects.filter(requests__season=season, decisions__run__status="published")
    member = one_of(random, decided.distinct())
    client.force_login(site.clerk)
    before = _as_told(member)
    page = client.get(f"/admin/members/member/{member.pk}/page/{season.key}/").text
    assert _as_told(member) == before
    # With a give-up that waits, the page has a form for it but no button that a clerk may press.
    page = re.sub(r'<form class="note" id="asked".*?</form>', "", page, flags=re.S)
    address, name = one_of(random, re.findall(BUTTONS, page))
    data = {}
    if name == "book":
        free = re.findall(r'name="week" value="(\d+)"', client.get(address).text)
        data["week"] = one_of(random, free)
    elif name == "keep-waiting":
        data["better"] = re.search(r'name="better" value="(\w+)"', page)[1]
    elif name == "give-up":
        site.may_end = set(member.awards.filter(season=season).values_list("pk", flat=True))
    last = TrailEntry.objects.latest("number").number
    answer = client.post(address, data, follow=True)
    assert [str(m) for m in answer.context["messages"] if m.level_tag != "success"] == []
    own = TrailEntry.objects.filter(number__gt=last, member_number=member.member_number)
    assert site.clerk.username in own.values_list("actor", flat=True)
