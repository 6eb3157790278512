import pytest

from allocation.actions.awards import ask_to_give_up, revoke_award
from members.actions.access import issue_codes, redeem_code
from members.actions.bank import give_account
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.audit.proof import faults_of

pytestmark = pytest.mark.django_db


def test_things_to_look_at_lists_what_followed_publication(visit, auditor, clerk):
    season = make.season()
    first, second, third, _fourth, fifth = make.applicants(season, 5)
    make.edit(first, rib=rib(1))
    run = make.published(season)
    make.edit(third, active=False)
    revoke_award(award=run.awards.get(member=second), reason="A mistake", actor=None)
    make.edit(fifth, rib=rib(5))  # who holds nothing
    award, user = run.awards.get(member=first), make.account(first)
    ask_to_give_up(award=award, actor=user)  # before the reset
    redeem_code(code=issue_codes(members=[first], actor=clerk)[0], password_hash=user.password)
    give_account(member=first, rib=rib(2), actor=user)
    watched = visit(auditor).get(f"/audit/runs/{run.pk}/findings/").context["watched"]
    assert {
        key: [(e.member_number, *e.changes) for e in page] for key, _title, page in watched
    } == {
        "rules": [],
        "files": [],
        "passed": [("C1-003", "reason")],
        "resets": [("C1-001", "rib")],
        "banks": [("C1-001", "rib")],
        "confirmations": [],
        "register": [],
    }
    assert faults_of(run) == []
