from allocation.actions.exclusions import exclude_requests, readmit_requests
from allocation.models import Request
from members.actions.activity import set_active
from members.models import Member
from tests.machine.site import one_of, step


@step()
def change_several_members(site, random):
    members = [one_of(random, Member.objects.all()) for _ in range(3)]
    set_active(members=members, active=random.random() < 0.7, actor=site.clerk)


@step()
def change_several_requests(site, random):
    season = one_of(random, Request.objects.all()).season
    requests = [one_of(random, season.requests.all()) for _ in range(2)]
    if random.random() < 0.4:
        exclude_requests(requests=requests, reason="Debt", actor=site.clerk)
    else:
        readmit_requests(requests=requests, actor=site.clerk)
