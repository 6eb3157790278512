"""What staff read about an offer's last day, a lapse and an excused absence."""

import json
from io import BytesIO

import pytest

from allocation.actions.exporting import export_table
from allocation.actions.offers import follow_up_offers, note_reached
from allocation.actions.publishing import publish_run, retract_run
from allocation.actions.runs import make_run
from allocation.actions.stays.attendance import excuse_absence, note_attendance
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import part, text

ADMIN = "/admin/allocation/"
AWARDS = f"{ADMIN}award/?season=2021"


@pytest.fixture
def offer(db):
    clock.set_to(2021, 6, 2)
    season = make.season(subsidies=1, amount=3000, offer_days=5)
    make.applicants(season, 1)
    award = make.published(season).awards.get()
    note_reached(award=award, way="call", actor=None)
    return award


def test_the_list_of_offers_shows_the_last_day(offer, visit, clerk):
    listed = part(visit(clerk).get(f"{ADMIN}offer/?season=2021"), "result_list")
    assert "07/06/2021 23:59" in listed


def test_a_lapse_is_called_a_lapse_and_keeps_its_code(offer, visit, director):
    clock.set_to(2021, 6, 9)
    follow_up_offers()
    client = visit(director)
    assert "Offer lapsed" in part(client.get(f"{AWARDS}&status__exact=lapsed"), "result_list")
    assert "C1-001" not in text(client.get(f"{AWARDS}&status__exact=given_up"))
    assert "Offer lapsed" in text(client.get(f"/admin/members/member/{offer.member_id}/"))
    file = BytesIO()
    export_table(kind="results", year=2021, format="csv", file=file, actor=None, in_words=True)
    assert b"Offer lapsed" in file.getvalue()
    assert json.loads(make.exported("results", 2021, "json"))[0]["award_status"] == "given_up"
    assert make.exported("results", 2021, "xlsx").startswith(b"PK")
    retract_run(run=offer.run, reason="Again", actor=None)
    assert "Offer lapsed" in part(client.get(f"{ADMIN}request/?season=2021"), "result_list")


def test_an_excused_absence_is_called_one(db, visit, director):
    clock.set_to(2021, 6, 2)
    season = make.season(subsidies=0)
    (week,) = residence(season, [1])
    (guest,) = guests(season, [[week]])
    publish_run(run=make_run(season=season, service="resort", actor=None), actor=None)
    clock.set_to(2021, 7, 4)
    note_attendance(award=guest.awards.get(), came=False, actor=None)
    excuse_absence(award=guest.awards.get(), reason="In hospital", actor=None)
    listed = part(visit(director).get(f"{AWARDS}&status__exact=excused"), "result_list")
    assert "Absence excused" in listed and "Given up" not in listed
