"""The console speaks to a clerk, in their language."""

import io
from datetime import UTC, datetime

import pytest
from django.utils import translation
from python_calamine import CalamineWorkbook

from allocation.actions.runs import make_run
from members.models import TrailEntry
from members.spreadsheets.notes import Notes
from tests import factories as make
from tests.pages import part, text

pytestmark = pytest.mark.django_db
CONSOLE = "/admin/allocation"


def test_a_run_reads_in_plain_words_and_folds_the_solver_away(visit, clerk):
    season = make.season(subsidies=1)
    make.applicants(season, 4)
    run, client = make.published(season), visit(clerk)
    page = client.get(f"{CONSOLE}/run/{run.pk}/")
    technical = part(page, "technical")
    for word in ("Objective", "Consecutiveness", run.fingerprint):
        assert text(page).count(word) == technical.count(word) == 1
    assert "1 25 % 100 %" in part(page, "ledger")
    assert "Who holds what today? Awards" in text(page)
    for name in ("request", "decision", "award", "place"):
        assert "C1 Magistrates" in part(client.get(f"{CONSOLE}/{name}/?season=2021"), "result_list")
    assert " 112.89 " in text(client.get(f"{CONSOLE}/decision/?season=2021"))


def test_a_members_record_leaves_out_the_run_of_the_other_service(visit, clerk):
    season = make.season()
    (guest,) = make.applicants(season, 1, service="resort")
    make.published(season)
    assert "Not eligible" not in text(visit(clerk).get(f"/admin/members/member/{guest.pk}/"))


def test_the_comparison_follows_a_renumbered_member_and_auditors_are_led_to_it(visit, auditor):
    season = make.season(subsidies=1)
    first, second = make.applicants(season, 2)
    before = make_run(season=season, actor=None)
    make.edit(first, member_number="N1")
    after = make_run(season=make.edit_season(season, subsidies=2), actor=None)
    make.edit(second, member_number="N2")
    client = visit(auditor)
    assert 'href="/admin/what-if/compare/"' in client.get("/audit/").text
    shown = text(client.get(f"/admin/what-if/compare/?a={before.pk}&b={after.pk}"))
    assert "N2 Member C1-002 C1 Magistrates Who drops out 0" in shown


def test_files_are_named_in_the_readers_language(visit, clerk):
    make.member("M1")
    asked, french = {"group": "all", "way": "list"}, {"accept-language": "fr"}
    book = io.BytesIO(visit(clerk).post("/admin/access/", asked, headers=french).getvalue())
    titles = CalamineWorkbook.from_filelike(book).get_sheet_by_index(0).to_python()[0]
    assert titles[:2] == ["Numéro d’adhérent", "Nom"]
    make.exported("members")
    with translation.override("fr"):
        assert TrailEntry.objects.get(subject="file").record == "Adhérents"


def test_a_warning_gives_a_moment_in_local_time():
    notes, summer = Notes(), datetime(2021, 7, 1, 8, 30, tzinfo=UTC)
    notes.add("Was %(old)s", 2, "Date", datetime(2026, 12, 22, tzinfo=UTC), old=summer)
    assert [str(note) for note in notes] == ["Row 2, Date, “2026-12-22”: Was 2021-07-01 09:30:00"]
