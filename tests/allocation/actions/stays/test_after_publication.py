import io
import subprocess
import sys
from datetime import timedelta
from unittest.mock import patch
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from django.utils import timezone

from allocation.actions.appeals import send_appeal, uphold_appeal
from allocation.actions.awards import add_subsidies
from allocation.actions.pins import add_stay_pin
from allocation.actions.publishing import publish_run, retract_run
from allocation.actions.requests import exclude_request
from allocation.actions.runs import make_run
from allocation.actions.stays.booking import book, keep_waiting
from allocation.audit.bundle import write_bundle
from allocation.models import PassedOver
from members.base.refusal import Refusal
from members.models import Benefit
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, housed, residence


@pytest.fixture
def season(db):
    return make.season(subsidies=1)


@pytest.fixture
def weeks(season):
    return residence(season, [1, 1, 1], price=900)


def test_a_freed_unit_goes_down_the_chain_of_those_who_keep_waiting(season, weeks):
    clock.set_to(2021, 6, 10)
    a, b, _c = weeks
    members = guests(season, [[a]], [[a], [b]], [[b]], [[a]])
    make.published(season, "resort")
    keep_waiting(award=members[1].awards.get(), wanted=True, actor=make.account(members[1]))
    assert "has passed to Member C1-002" in make.command("give_up", 2021, "C1-001")[0]
    assert housed(season) == {"C1-002": a, "C1-003": b}
    assert members[2].awards.get().price == 900


def test_a_published_week_changes_only_at_its_holders_wish(season, weeks):
    a, b, _c = weeks
    guests(season, [[a]], [[a], [b]], [[a]], [[a]])
    make.published(season, "resort")
    make.edit("C1-003", active=False)
    make.command("give_up", 2021, "C1-001")
    assert housed(season) == {"C1-002": b, "C1-004": a}
    assert PassedOver.objects.get().decision.member_number == "C1-003"


def test_a_unit_that_nobody_in_line_ticked_goes_to_the_first_who_books(season, weeks):
    a, b, _c = weeks
    holder, second, third = guests(season, [[a]], [[a]], [[a]])
    make.published(season, "resort")
    assert book(week=b, member=third, actor=None) == book(week=b, member=third, actor=None)
    with pytest.raises(Refusal, match="no free unit"):
        book(week=b, member=second, actor=None)
    with pytest.raises(Refusal, match="Only a member who is waiting"):
        book(week=weeks[2], member=holder, actor=None)


def test_a_week_that_has_begun_is_not_handed_out(db):
    today = timezone.now()
    season = make.season(today.year, opens=today - timedelta(9), closes=today - timedelta(2))
    (week,) = residence(season, [1], first=timezone.localdate() + timedelta(3))
    guests(season, [[week]], [[week]])
    make.published(season, "resort")
    later = patch("django.utils.timezone.now", return_value=today + timedelta(5))
    with later, pytest.raises(CommandError, match="This stay has begun"):
        make.command("give_up", season.year, "C1-001")
    assert housed(season) == {"C1-001": week}


def test_an_upheld_appeal_moves_a_turn_and_takes_no_stay(season, weeks):
    a = weeks[0]
    *_others, last = guests(season, [[a]], [[a]], [[a]], marital_status="married")
    make.published(season, "resort")
    own = {"season": season, "member": last, "actor": make.account(last)}
    uphold_appeal(appeal=send_appeal(fact="children", value="3", message="", **own), actor=None)
    assert housed(season) == {"C1-001": a}
    make.command("give_up", 2021, "C1-001")
    assert housed(season) == {"C1-003": a}


def test_each_service_is_published_and_retracted_on_its_own(season, weeks):
    (guest,) = guests(season, [[weeks[0]]])
    make.applicants(season, 2, "C2")
    draft, subsidies = make_run(season=season, service="resort", actor=None), make.published(season)
    add_subsidies(season=season, count=1, actor=None)
    publish_run(run=draft, actor=None)
    retract_run(run=subsidies, reason="Again", actor=None)
    assert list(Benefit.objects.values_list("member", "service")) == [(guest.pk, "resort")]
    with pytest.raises(Refusal, match="stays are published and locked"):
        exclude_request(request=guest.requests.get(), reason="No", actor=None)
    make.published(season)
    retract_run(run=draft, reason="Again", actor=None)
    assert list(Benefit.objects.values_list("service", flat=True)) == ["subsidy"] * 2


def test_a_changed_price_outdates_a_draft(season, weeks):
    guests(season, [[weeks[0]]])
    draft = make_run(season=season, service="resort", actor=None)
    residence(season, [weeks[0].units], price=90)
    with pytest.raises(Refusal, match="Agadir, Studio, 2021-07-03: was .* 900.00, now .* 90.00"):
        publish_run(run=draft, actor=None)


def test_pins_stay_within_the_units_and_the_bundle_checks(season, weeks, tmp_path):
    a, b, _c = weeks
    _first, second, third = guests(season, [[a], [b]], [[a, b]], [])
    add_stay_pin(week=a, member=third, reason="Board", actor=None)
    with pytest.raises(Refusal, match="Agadir · Studio · 2021-07-03 has no unit left"):
        add_stay_pin(week=a, member=second, reason="Board", actor=None)
    run, file = make.published(season, "resort"), io.BytesIO()
    assert housed(season) == {"C1-003": a, "C1-001": b}
    write_bundle(run, file)
    ZipFile(file).extractall(tmp_path)
    command = [sys.executable, "-I", "-S", "verify.py", run.fingerprint]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
