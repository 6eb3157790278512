"""The pages of the register's own facts."""

from members.actions.own_facts import save_fact
from members.models import OwnFact
from tests import factories as make

FACTS = "/admin/members/ownfact/"
ADDRESSES = {
    "clerk director auditor admin": FACTS,
    "clerk director admin": f"{FACTS}add/ {FACTS}{{fact.pk}}/edit/ {FACTS}{{fact.pk}}/delete/",
}


def build(w, text):
    value = text[:40].replace("|", " ").strip()
    w.fact = OwnFact(code="branch", name=f"A {text}"[:100], kind="choice", values=[value])
    save_fact(fact=w.fact, actor=None)
    make.edit(w.member, facts={"branch": value})
    w.member.refresh_from_db()
