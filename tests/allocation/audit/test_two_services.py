"""Twins who asked for a service each. Once merged, one person has had both numbers 1."""

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.merging import merge_members
from allocation.actions.offers import accept_award
from allocation.models import PassedOver, Week
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import faults_of

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def publish(season):
    return [make.published(season, service) for service in ("subsidy", "resort")]


@pytest.mark.parametrize("leaving", [0, 1])
def test_an_award_of_one_service_is_not_read_as_the_others(leaving):
    season = make.season(subsidies=1, offer_days=5)
    twins = make.applicants(season, 1)
    twins += inventory.guests(season, [inventory.residence(season, [1])], category="C2")
    runs = publish(season)
    give_up_award(award=runs[leaving].awards.get(), actor=None)
    merge_members(keep=twins[1 - leaving], drop=twins[leaving], actor=None)
    accept_award(award=runs[1 - leaving].awards.get(), actor=None)
    assert list(map(faults_of, runs)) == [[], []]


def test_nor_is_a_turn_that_passed():
    season = make.season(subsidies=1)
    inventory.residence(season, [1])
    Week.objects.update(id=1)  # as on a new site: a passed turn for a stay names the week's id
    week, (_first, twin) = Week.objects.get(), make.applicants(season, 2)
    _holder, other = inventory.guests(season, [[week]], [[week]], category="C2")
    runs = publish(season)
    make.benefit(twin, 2021, "resort")
    make.edit(other, active=False)
    for run in runs:
        give_up_award(award=run.awards.get(), actor=None)
    assert list(PassedOver.objects.values_list("subsidy_number", flat=True)) == [1, 1]
    merge_members(keep=twin, drop=other, actor=None)
    assert list(map(faults_of, runs)) == [[], []]
