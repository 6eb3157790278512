"""Several people at the same moment."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from allocation.actions.awards import give_up_award
from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Award, Place, Run
from members.base.refusal import Refusal
from members.models import Benefit
from members.trail.chain import first_broken_entry
from tests import factories as make

pytestmark = pytest.mark.django_db(transaction=True)


def together(act, items):
    """How many were refused."""
    start = threading.Barrier(len(items))

    def attempt(item):
        start.wait()
        try:
            act(item)
        except Refusal:
            return 1
        finally:
            connection.close()
        return 0

    with ThreadPoolExecutor(len(items)) as pool:
        return sum(pool.map(attempt, items))


def test_of_four_publications_one_stands():
    season = make.season(subsidies=3)
    make.applicants(season, 6)
    ids = [make_run(season=season, actor=None).pk for _ in range(2)] * 2
    assert together(lambda pk: publish_run(run=Run.objects.get(pk=pk), actor=None), ids) == 3
    assert (Award.objects.count(), Benefit.objects.count(), Place.objects.count()) == (3, 3, 3)
    assert first_broken_entry() is None


def test_awards_given_up_at_once_each_pass_to_a_different_member():
    season = make.season(subsidies=3)
    make.applicants(season, 7)
    make.published(season)
    ids = list(Award.objects.values_list("pk", flat=True)) * 2
    assert together(lambda pk: give_up_award(award=Award.objects.get(pk=pk), actor=None), ids) == 3
    held = dict(
        Award.objects.filter(status="held").values_list("member__member_number", "subsidy_number")
    )
    assert (sorted(held), sorted(held.values())) == (["C1-004", "C1-005", "C1-006"], [1, 2, 3])
    assert list(Place.objects.values_list("decision__member_number", "place")) == [("C1-007", 1)]
