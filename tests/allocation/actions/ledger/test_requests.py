"""No valid request or exclusion is lost."""

from datetime import timedelta

import pytest
from django.utils import timezone

from allocation.actions.pins import add_pin
from allocation.actions.requests import apply, exclude_request, readmit_request, withdraw
from allocation.models import Request
from members.base.refusal import Refusal
from tests import factories as make
from tests.pages import form_of, text


@pytest.fixture
def season(db):
    return make.open_season()


@pytest.fixture
def own(season):
    member = make.member("M1")
    return {"season": season, "member": member, "actor": make.account(member)}


def paper(season, when, service="subsidy", **more):
    row = {"member_number": "M1", "service": service, "submitted_at": when.isoformat()} | more
    plan = make.imported("requests", f"{','.join(row)}\n{','.join(row.values())}", season.year)
    return " ".join(note.message for note in plan.warnings)


def stored():
    return Request.objects.values_list("service", "submitted_at", "withdrawn").get()


def test_a_paper_request_after_an_online_withdrawal_counts(season, own):
    sent = apply(service="subsidy", **own).submitted_at
    withdraw(**own)
    assert "stays withdrawn" in paper(season, sent - timedelta(days=2))
    assert stored() == ("subsidy", sent, True)
    paper(season, again := sent + timedelta(seconds=1))
    assert stored() == ("subsidy", again, False)


def test_applying_in_the_window_replaces_a_time_from_before_it(season, own, visit):
    paper(season, season.opens - timedelta(days=1))
    client, address = visit(own["actor"]), f"/me/{season.year}/apply/"
    client.post(address, form_of(client.get(address)))
    assert season.opens < stored()[1] < season.closes


@pytest.mark.parametrize(
    ("days", "service", "kept"),
    [
        (9, "subsidy", True),
        (-9, "subsidy", True),
        (1, "subsidy", True),
        (-1, "resort", True),
        (-1, "subsidy", False),
        (1, "resort", False),
    ],
)
def test_a_paper_copy_never_harms_an_online_request(season, own, days, service, kept):
    sent = apply(service="subsidy", **own).submitted_at
    warning = paper(season, dated := sent + timedelta(days=days), service)
    assert stored() == (("subsidy", sent, False) if kept else (service, dated, False))
    assert ("stays" if kept else "This replaces what the member sent") in warning


def test_an_old_export_undoes_no_later_decision(season, own):
    paper(season, season.opens + timedelta(days=1))
    other = make.request(season, make.member("M2"), withdrawn=True)
    exclude_request(request=other, reason="Twice", actor=None)
    old = make.exported("requests", season.year)
    apply(service="resort", **own)
    withdraw(**own)
    exclude_request(request=Request.objects.get(member=own["member"]), reason="Late", actor=None)
    readmit_request(request=other, actor=None)
    now = make.exported("requests", season.year)
    plan = make.imported("requests", old, season.year)
    assert (make.exported("requests", season.year), len(plan.warnings)) == (now, 3)


def test_a_corrected_file_updates_its_own_requests(season, own):
    first = season.opens + timedelta(days=1)
    for when, service in ((first, "subsidy"), (first + timedelta(1), "resort"), (first, "subsidy")):
        paper(season, when, service)
        assert stored() == (service, when, False)
    paper(season, first, withdrawn="yes", exclusion_reason="Twice")
    assert Request.objects.values_list("withdrawn", "exclusion_reason").get() == (True, "Twice")


def test_a_file_cannot_put_a_pinned_member_out(season, own):
    paper(season, sent := season.opens + timedelta(days=1))
    add_pin(season=season, member=own["member"], reason="Board", actor=None)
    with pytest.raises(Refusal, match="Row 2.*This member is pinned"):
        paper(season, sent, withdrawn="yes")


def test_a_typed_time_outside_the_window_is_warned_of_and_the_future_refused(
    season, own, visit, clerk
):
    def typed(days):
        when = timezone.localtime() + timedelta(days=days)
        form = {"member": "M1", "service": "subsidy", "submitted_at": f"{when:%Y-%m-%dT%H:%M}"}
        return text(visit(clerk).post("/admin/allocation/request/add/", form, follow=True))

    assert "That time is still to come." in typed(1)
    assert not Request.objects.exists()
    assert "This is outside the request window" in typed(-9)
    assert Request.objects.exists()
