from django.contrib.auth.hashers import make_password

from members.actions.access import issue_codes, redeem_code
from members.actions.bank import confirm_account, give_account
from members.base.rib import marked
from members.models import Member
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.machine.rules.accounts import watch_of
from tests.machine.site import one_of, step


def a_likely_holder(random):
    holders = Member.objects.filter(awards__status="held").distinct()
    return one_of(random, holders if holders and random.random() < 0.7 else Member.objects.all())


@step(2)
def give_accounts(site, random):
    for member in Member.objects.filter(rib=""):
        make.edit(member, rib=rib(member.pk))


@step()
def change_an_account(site, random):
    make.edit(a_likely_holder(random), actor=site.clerk, rib=rib(random.randrange(99)))


@step()
def change_an_account_as_the_member(site, random):
    """The clerk keeps an access code, and uses it."""
    member = a_likely_holder(random)
    (code,) = issue_codes(members=[member], actor=site.clerk)
    user = redeem_code(code=code, password_hash=make_password(None))[1]
    member.refresh_from_db()
    give_account(member=member, rib=rib(random.randrange(99)), actor=user)


@step(3)
def confirm_an_account(site, random):
    """Anyone tries, whether they had a hand in it or not."""
    waiting = Member.objects.exclude(rib_changed_at=None)
    returned = Member.objects.filter(payments__status="returned")
    member = one_of(random, (waiting | returned).exclude(rib="").distinct())
    actor = random.choice((site.clerk, site.director, site.second))
    confirm_account(member=member, seen=marked(member.rib), actor=actor)
    watch_of(site).note_confirmed(member, actor.username)
