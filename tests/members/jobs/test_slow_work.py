"""Past a small size the worker does a page's heavy part, and the page then says the same."""

import re
from datetime import timedelta

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.db.migrations import Migration
from django.utils import timezone

from allocation.actions.runs import make_run
from allocation.tasks.downloads import export_file
from members.jobs import vault
from members.jobs.asking import ask
from members.jobs.packed import Packed
from members.models import Job
from members.models.results import Result, ResultPiece
from members.tasks.tidying import forget_what_has_expired
from tests import factories as make

pytestmark = pytest.mark.slow
TRIAL = "/admin/what-if/2021/?subsidies=5"
WAITING, OUTDATED = "data-active", 'id="outdated"'


@pytest.fixture
def season(db, settings):
    season = make.season(subsidies=3)
    season.people = make.applicants(season, 7, name="Zineb Private")
    settings.INLINE_ROWS = 6
    return season


@pytest.fixture
def export(season, clerk):
    asked = {"kind": "members", "year": None, "format": "csv", "only": {}, "actor": clerk}
    result = ask(export_file, clerk, asked)
    make.work()
    return f"/admin/members/result/{result.pk}/"


@pytest.mark.parametrize("setting", ["SECRET_KEY", "RELEASE"])
def test_a_download_from_another_key_or_release_is_gone(export, settings, visit, clerk, setting):
    assert visit(clerk).get(f"{export}file/").status_code == 200
    settings.SECRET_KEY_FALLBACKS = [settings.SECRET_KEY]
    setattr(settings, setting, "another")
    page = visit(clerk).get(f"{export}file/")
    assert (page.status_code, "Nothing is kept here" in page.text) == (404, True)


def test_results_outlive_a_restart_but_not_a_migration(export):
    emit_post_migrate_signal(0, False, "default", plan=[])
    assert Result.objects.exists()
    emit_post_migrate_signal(0, False, "default", plan=[(Migration("later", "members"), False)])
    assert not Result.objects.exists() and not ResultPiece.objects.exists()


def test_a_small_season_is_answered_at_once(season, settings, visit, clerk):
    settings.INLINE_ROWS = 7
    assert "Who comes in" in visit(clerk).get(TRIAL).text
    assert not Job.objects.exists()


def test_reloads_find_one_job_and_then_its_result(season, visit, clerk):
    client = visit(clerk)
    for _reload in range(2):
        page = client.get(TRIAL).text
        assert WAITING in page and 'http-equiv="refresh"' in page and "Who comes in" not in page
    make.work()
    for _reload in range(2):
        page = client.get(TRIAL).text
        assert "Who comes in" in page and WAITING not in page and OUTDATED not in page
    assert Job.objects.count() == 1


def test_a_result_is_one_persons_and_in_their_language(season, visit, clerk, director):
    visit(clerk).get(TRIAL)
    make.work()
    assert WAITING in visit(director).get(TRIAL).text
    assert WAITING in visit(clerk).get(TRIAL, headers={"accept-language": "fr"}).text
    assert list(Job.objects.values_list("language", flat=True)) == ["fr", "en", "en"]


def test_a_change_outdates_a_result(season, visit, clerk):
    client = visit(clerk)
    client.get(TRIAL)
    make.work()
    make.edit(season.people[0], children=9)
    assert OUTDATED in client.get(TRIAL).text  # whoever waited sees it once, with its date
    page = client.get(TRIAL).text
    assert WAITING in page and "Who comes in" not in page


def test_nothing_outdates_what_reads_only_runs(season, visit, clerk):
    run, client = make_run(season=season, actor=None), visit(clerk)
    address = f"/admin/what-if/compare/?a={run.pk}&b={run.pk}"
    client.get(address)
    make.work()
    make.edit(season.people[0], children=9)
    for _reload in range(2):
        assert "The two runs had the same" in client.get(address).text


def test_a_failure_is_shown_once_and_then_tried_again(season, settings, visit, clerk):
    client, secret = visit(clerk), settings.SECRET_KEY
    client.get(TRIAL)
    settings.SECRET_KEY = "the worker's"
    make.work()
    settings.SECRET_KEY = secret
    assert "the same SECRET_KEY" in client.get(TRIAL).text
    assert WAITING in client.get(TRIAL).text


def test_a_file_comes_whole_from_pieces_that_tell_nothing(season, clerk, visit, monkeypatch):
    monkeypatch.setattr(vault, "PIECE_BYTES", 100)
    asked = {"kind": "members", "year": None, "format": "csv", "only": {}, "actor": clerk}
    result = ask(export_file, clerk, asked)
    make.work()
    reply = visit(clerk).get(f"/admin/members/result/{result.pk}/file/")
    body = reply.getvalue()
    assert body == _read(export_file.work(**asked))
    assert (body.count(b"Zineb Private"), int(reply["Content-Length"])) == (7, len(body))
    stored = [bytes(piece.content) for piece in ResultPiece.objects.all()]
    assert len(stored) > 5 and not any(b"Zineb" in piece for piece in stored)


def _read(download):
    with download.file as file:
        file.seek(0)
        return file.read()


def test_only_its_owner_reads_a_file_and_only_while_allowed(export, visit, clerk, director):
    for address in (export, f"{export}file/", f"{export}?part"):
        assert visit(director).get(address).status_code == 404
    assert re.search("members.csv.*Download", visit(clerk).get(export).text, re.S)
    clerk.groups.clear()
    assert visit(clerk).get(f"{export}file/").status_code == 403


def test_an_outdated_file_says_so(export, season, visit, clerk):
    assert OUTDATED not in visit(clerk).get(export).text
    make.edit(season.people[0], children=9)
    assert OUTDATED in visit(clerk).get(export).text


def test_a_result_expires(export, visit, clerk):
    assert Result.objects.get().expires_at < timezone.now() + timedelta(hours=1)
    Result.objects.update(expires_at=timezone.now())
    reply = visit(clerk).get(f"{export}file/")
    assert reply.status_code == 404 and "no longer kept" in reply.text
    forget_what_has_expired()
    assert not (Job.objects.exists() or ResultPiece.objects.exists())


def test_a_packed_list_reads_as_a_list():
    items = list(range(2500))
    packed = Packed(items)
    for index in (0, -1, slice(990, 1010), slice(2490, 3000), slice(0, 0)):
        assert packed[index] == items[index]
