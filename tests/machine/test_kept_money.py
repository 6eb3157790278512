"""Chance seldom brings a member who keeps money to an appeal, so this history leads one there."""

from random import Random

import pytest

from allocation.actions.appeals import send_appeal
from allocation.actions.awards import revoke_award
from allocation.models import Season
from tests import factories as make
from tests.machine.histories import Site
from tests.machine.steps.money import pay_by_cheque

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def test_the_rules_hold_when_a_member_who_keeps_money_wins_an_appeal():
    site = Site(random := Random(0))
    first, second, _third = Season.objects.order_by("year")
    awards = make.published(first).awards.filter(member__requests__season=second)
    award = awards.earliest("pk")
    pay_by_cheque(site, award)
    revoke_award(award=award, reason="Fraud", settlement="owed", actor=site.director)
    make.published(second)
    claim = {"fact": "last_benefit_year", "value": "", "message": ""}
    send_appeal(season=second, member=award.member, actor=site.clerk, **claim)
    site.take("uphold", random)
    assert site.done["uphold"] == 1
    assert len(site.history_appeals_seen) == 1
