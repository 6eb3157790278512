"""A bundle names each week as the run did, whatever has become of its centre since."""

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.publishing import retract_run
from allocation.actions.stays.booking import book
from allocation.actions.stays.residences import change_offer, rename
from allocation.results.stays.inventory import key_of_week, weeks_in
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import faults_of, unpacked

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


@pytest.fixture
def run():
    """The second of three has taken over the one unit in Ifrane."""
    season = make.season()
    inventory.residence(season, [1])
    first, *_others = inventory.guests(season, *[[inventory.residence(season, [1], "Ifrane")]] * 3)
    run = make.published(season, "resort")
    give_up_award(award=run.awards.get(member=first), actor=None)
    return run


def weeks_of(run, centre):
    return list(weeks_in(run.season).filter(residence__centre__name=centre))


def call(run, old, new):
    centre = weeks_of(run, old)[0].residence.centre
    centre.name = new
    rename(item=centre, actor=None)


@pytest.mark.parametrize("offered_again", [False, True])
def test_a_centre_taken_off_the_offer_after_a_retraction(run, offered_again):
    retract_run(run=run, reason="Wrong units", actor=None)
    call(run, "Ifrane", "Azrou")
    gone = dict.fromkeys(map(key_of_week, weeks_of(run, "Azrou")))
    change_offer(season=run.season, changes=gone, ticked=3, actor=None)
    if offered_again:
        inventory.residence(run.season, [2], "Azrou")
    assert faults_of(run) == []


def test_a_new_centre_that_takes_the_name_which_another_had(run):
    call(run, "Ifrane", "Azrou")
    (week,) = inventory.residence(run.season, [1], "Ifrane", price=700)
    book(week=week, member=run.season.requests.order_by("pk").last().member, actor=None)
    assert faults_of(run) == []
    with unpacked(run) as folder:
        assert (folder / "holders.csv").read_text().splitlines()[1:] == [
            "P000002,Ifrane | Studio | 2021-07-03",
            "P000003,#3 | Studio | 2021-07-03 for 700.00",
        ]


def test_a_centre_added_after_publication_keeps_its_first_name(run):
    (week,) = inventory.residence(run.season, [1], "Saidia")
    book(week=week, member=run.season.requests.order_by("pk").last().member, actor=None)
    call(run, "Saidia", "Nador")
    with unpacked(run) as folder:
        assert "P000003,Saidia | Studio" in (folder / "holders.csv").read_text()
    assert faults_of(run) == []
