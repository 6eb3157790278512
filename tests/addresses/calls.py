from allocation.actions.awards import revoke_award
from allocation.results.calls import to_call
from members.models import Member
from tests import factories as make

CALLS, LETTERS = "/admin/allocation/call/", "/admin/allocation/story/"
ADDRESSES = {
    "clerk director auditor admin": f"{CALLS}?season=2010 {LETTERS}?season=2021",
    "clerk director admin": f"""{CALLS}2010/{{call.pk}}/answer/ {CALLS}bulk/told/?season=2010
        {LETTERS}letters/0/?season=2021 {LETTERS}letters/0/{{last_by_number.pk}}/?season=2021""",
    "director admin": "/admin/allocation/award/{award.pk}/put-back/",
}


def build(w, text):
    """A member with no e-mail loses a stay."""
    award = w.stay_run.awards.get(wish=1)
    make.edit(award.member, email="", phone="+212612345678")
    revoke_award(award=award, reason=text, actor=w.users["director"])
    w.call = to_call(w.stay_run.season).get()
    w.last_by_number = Member.objects.latest("member_number")
