"""Closing and reopening units, and the arrivals list."""

import json

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.pins import add_stay_pin
from allocation.models import Award, Week
from members.models import TrailEntry
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.pages import form_of, part, text


@pytest.fixture
def season(db):
    """Three units on 3 July, which four members want, and one at another centre."""
    made = make.season()
    week, _next = inventory.residence(made, [3, 3], price=900)
    inventory.guests(made, *[[[week]]] * 4, [inventory.residence(made, [1], centre="Ifrane")])
    return made


@pytest.fixture
def client(visit, clerk):
    return visit(clerk)


def page(name, query=""):
    centre = Week.objects.filter(residence__centre__name="Agadir")[0].residence.centre_id
    return f"/admin/allocation/residence/2021/centre/{centre}/{name}/?{query}"


def confirm(client, address, preview=None):
    return client.post(address, form_of(preview or client.get(address)) | {"reason": "Leak"})


def test_the_latest_turn_is_cancelled_once_and_comes_back_first(client, season):
    make.published(season, "resort")
    dates = "first=2021-07-05&last=2021-07-09&units=1"
    preview = client.get(page("close", dates))
    assert "cancelled: 1" in part(preview, "cancelled")
    assert "C1-003" in part(preview, "cancelled")
    for _press in range(2):
        assert confirm(client, page("close", dates), preview).status_code == 302
    assert sorted(Week.objects.values_list("closed", flat=True)) == [0, 0, 1]
    assert sorted(inventory.housed(season)) == ["C1-001", "C1-002", "C1-005"]
    confirm(client, page("reopen", dates))
    assert sorted(inventory.housed(season)) == ["C1-001", "C1-002", "C1-003", "C1-005"]


def test_in_a_large_season_the_worker_closes_what_the_preview_showed(client, season, settings):
    make.published(season, "resort")
    settings.INLINE_ROWS = 0
    waiting = confirm(client, page("close", "first=2021-07-05&last=2021-07-09&units=1")).url
    assert "C1-003" in inventory.housed(season)
    make.work()
    assert "Saved." in text(client.get(waiting, follow=True))
    assert sorted(inventory.housed(season)) == ["C1-001", "C1-002", "C1-005"]


def test_a_preview_that_names_the_wrong_member_is_refused(client, season):
    make.published(season, "resort")
    address = page("close", "first=2021-07-03&last=2021-07-03&units=1")
    preview = client.get(address)
    give_up_award(award=Award.objects.get(member__member_number="C1-001"), actor=None)
    again = confirm(client, address, preview)
    assert "changed since this preview" in text(again)
    assert "C1-004" in part(again, "cancelled")
    assert not Week.objects.filter(closed__gt=0).exists()


def test_before_publication_a_closure_leaves_room_for_pins(client, season):
    week = Week.objects.order_by("pk")[0]
    fourth = season.requests.get(member__member_number="C1-004").member
    add_stay_pin(week=week, member=fourth, reason="Board", actor=None)
    address = page("close", "first=2021-07-01&last=2021-07-31")
    assert "Remove pins first" in part(client.get(address), "blockers")
    confirm(client, f"{address}&units=2")
    make.published(season, "resort")
    assert sorted(inventory.housed(season)) == ["C1-004", "C1-005"]


def test_a_centres_arrivals_are_its_own_and_their_export_is_on_record(client, season):
    make.published(season, "resort")
    shown = text(client.get(page("arrivals")))
    assert [f"C1-00{n}" in shown for n in range(1, 6)] == [True] * 3 + [False] * 2
    centre = page("arrivals").split("/")[-3]
    file = client.post(
        f"/admin/files/export/stays/?season=2021&centre={centre}", {"format": "json"}
    )
    rows = json.loads(b"".join(file.streaming_content))
    assert [(row["centre"], row["price"]) for row in rows] == [("Agadir", "900.00")] * 3
    assert TrailEntry.objects.first().changes["rows"] == [None, 3]
