"""Rows that tell one order from another, and a column as its reader sees it."""

import re
from datetime import date
from decimal import Decimal
from html import unescape

from allocation.actions.appeals import send_appeal
from allocation.actions.awards import revoke_award
from allocation.actions.money.batches import make_batch
from allocation.actions.money.payments import mark_batch_paid, record_payment, record_refund
from allocation.actions.offers import accept_award, note_reached
from allocation.actions.pins import add_pin
from members.actions.contact import ask_contact_change
from members.actions.own_facts import save_fact
from members.models import Member, OwnFact
from tests import factories as make
from tests.allocation.actions.money.accounts import rib

NAMES = ("Omar", "Zahra", "Amine", "Nadia", "Karim", "Yasmine", "Driss", "Salma", "Hind")


def cells(response, column):
    body = response.content.decode().partition("<tbody>")[2].partition("</tbody>")[0]
    rows = [re.findall(r'<t[dh] class="field-.*?</t[dh]>', row, re.S) for row in body.split("<tr>")]
    texts = [unescape(re.sub(r"<[^>]*>", " ", row[column])) for row in rows if row]
    return [" ".join(text.split()) for text in texts]


def add_rows_that_differ(world):
    """In `tests.world`, all members have one name, and several lists have one row or none.

    Return the addresses of the lists of the season that this adds.
    """
    for member, name in zip(Member.objects.order_by("pk"), NAMES, strict=False):
        make.edit(member, name=name)
    member, last = (Member.objects.get(pk=each.pk) for each in (world.member, world.last))
    save_fact(fact=OwnFact(code="area", name="Zone", kind="choice", values=["North"]), actor=None)
    add_pin(season=world.closed, member=last, reason="Illness", actor=world.users["director"])
    ask_contact_change(member=member, field="phone", value="+212612345670", actor=member.user)
    make.edit(member, email="", phone="+212612345679")
    revoke_award(award=world.stay, reason="False papers", actor=None)
    _season_with_money(world.users["clerk"])
    lists = ("offer", "holding", "payment", "award", "call", "story")
    return [f"/admin/allocation/{name}/?season=2023" for name in lists]


def _season_with_money(clerk):
    """Two batches, two sums to recover, a payment in part, two open offers and an appeal.

    Two more members wait. Nobody has an e-mail address, so there are calls and letters too.
    """
    season = make.season(2023, subsidies=6, amount=3000, offer_days=5)
    for index, member in enumerate(make.applicants(season, 6, "C2"), 10):
        make.edit(member, name=NAMES[index - 10], rib=rib(index), phone=f"+2126123456{index}")
    for number, name in (("W1", "Salma"), ("W2", "Hind")):
        make.request(season, make.member(number, "C2", name=name, employment_date=date(2020, 9, 1)))
    awards = list(make.published(season).awards.order_by("subsidy_number"))
    for together in (awards[:2], awards[2:3]):
        for award in together:
            accept_award(award=award, actor=None)
        mark_batch_paid(batch=make_batch(season=season, actor=None), actor=None)
    record_payment(award=awards[3], amount=Decimal(700), note="At the desk", actor=None)
    for award, back in zip(awards, (500, 2000), strict=False):
        revoke_award(award=award, reason="False papers", settlement="owed", actor=None)
        payment = season.payments.get(member=award.member)
        record_refund(payment=payment, amount=Decimal(back), before=Decimal(0), actor=None)
    note_reached(award=awards[4], way="call", actor=None)
    appellant = awards[5].member
    send_appeal(season=season, member=appellant, fact="other", value="", message="?", actor=clerk)
