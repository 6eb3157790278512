"""Chance seldom lets a payment fail after a refund and then settles it, so this history does."""

from random import Random

import pytest

from allocation.actions.awards import revoke_award
from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Season
from tests.machine.histories import Site
from tests.machine.steps.money import pay_by_cheque

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.mark.parametrize("service", ["subsidy", "resort"])
def test_the_rules_hold_while_an_unfounded_refund_is_restored(service):
    site = Site(Random(2), summer=True)
    run = make_run(season=Season.objects.earliest("year"), service=service, actor=site.clerk)
    publish_run(run=run, actor=site.director)
    award = next(each for each in run.awards.order_by("pk") if each.own_sum)
    pay_by_cheque(site, award)
    revoke_award(award=award, reason="Fraud", settlement="owed", actor=site.director)
    for name in ("refund_a_payment_that_then_fails", "restore_a_refund"):
        site.take(name, Random(1))
        assert site.done[name] == 1
