import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from allocation.actions.breaches import check_records, explain_breach, take_baseline
from allocation.actions.calls import record_calls
from allocation.actions.money.batches import make_batch
from allocation.actions.runs import make_run
from allocation.audit.records.baseline import baseline_changes
from allocation.models import Batch, Explained
from allocation.results.breaches import key_of_all, unexplained
from allocation.results.calls import to_call
from allocation.tasks.records import check_nightly
from members.base.refusal import Refusal
from members.jobs.periodic import PERIODS
from members.jobs.registry import NIGHTLY
from members.trail.chain import record_many
from tests import factories as make
from tests.allocation.audit.records.behind import named, sql
from tests.pages import main_button, part, text, work_lines

pytestmark = pytest.mark.slow
PAGE = "/admin/allocation/season/breaches/"


def children(count):
    sql(f"UPDATE members_member SET children = {count} WHERE id = <OUT>")


def test_the_command_names_each_difference_and_takes_its_explanation(season):
    assert "The records agree" in make.command("check_records")[0]
    children(3)
    with pytest.raises(CommandError, match="Unexplained differences: 1") as refusal:
        call_command("check_records", stdout=(output := StringIO()))
    assert refusal.value.returncode == 1
    key = re.fullmatch(r"\[(.+)\] Member · OUT: children is “3”.*\n", output.getvalue())[1]
    told = make.command("check_records", "--explain", key, "Mended by hand")[0]
    assert told == "Explained differences: 1.\n"


def test_publishing_stops_until_a_director_explains(season, director, clerk, visit):
    children(3)
    with pytest.raises(Refusal, match="Member · OUT: children"):
        make.published(season)
    assert not season.awards.exists()
    address = f"{PAGE}explain/?key={unexplained()[0].key}"
    assert visit(clerk).post(address, {"reason": "Fine"}).status_code == 403
    visit(director).post(address, {"reason": "Mended by hand"})
    assert make.published(season).status == "published"


def test_an_explanation_outlasts_a_new_programme(season):
    make.published(season)
    sql("UPDATE allocation_decision SET children = 9 WHERE position = 5")
    found = check_records(actor=None)
    assert any(str(each).startswith("Seal 3 of 2021") for each in found)
    explain_breach(key=key_of_all(found), reason="Mended by hand", actor=None)
    make.imported("programmes", "code,name\neid,Eid grant")
    assert season.label == "Summer 2021"
    assert check_records(actor=None) == []
    assert Explained.objects.count() == len(found)


def test_the_main_button_leads_to_a_difference_before_it_offers_to_publish(season, director, visit):
    children(3)
    run, client = make_run(season=season, actor=None), visit(director)
    check_nightly()
    home = client.get("/admin/")
    assert work_lines(home) == {"Records to check": PAGE}
    for page in (home, client.get(f"/admin/allocation/run/{run.pk}/")):
        assert main_button(page).url == PAGE and "passed every check" not in text(page)
    client.post(f"{PAGE}explain/?key={unexplained()[0].key}", {"reason": "Mended by hand"})
    assert main_button(client.get("/admin/")).label == "Publish"


def test_the_main_button_leads_to_a_difference_before_a_batch(season, director, visit):
    make.published(season)
    record_calls(calls=list(to_call(season)), actor=None)
    client = visit(director)
    assert main_button(client.get("/admin/")).label == "Make the next batch"
    children(3)
    check_nightly()
    assert main_button(client.get("/admin/")).url == PAGE


def test_no_batch_is_made_on_a_tripled_amount(season):
    make.published(season)
    sql("UPDATE allocation_season SET amount = 9000")
    with pytest.raises(Refusal, match="9000.00"):
        make_batch(season=season, actor=None)
    assert not Batch.objects.exists()


def test_an_explanation_covers_no_later_difference(season):
    children(3)
    explain_breach(key=check_records(actor=None)[0].key, reason="Mended by hand", actor=None)
    assert named() == ""
    for count, shown in ((4, True), (0, False), (3, True)):
        children(count)
        assert ("Member · OUT: children" in named()) == shown


def test_a_difference_keeps_the_key_under_which_a_release_stored_its_explanation(season):
    sql("UPDATE allocation_season SET subsidies = 77")
    children(3)
    found = [(each.key, each.year) for each in check_records(actor=None)]
    assert found[:2] == [
        ("found-df64097a26bc28cca666b16a", 2021),
        ("found-304bc7eb0d451fba98179eb2", 0),
    ]


def test_one_explanation_for_all_covers_only_those_that_were_shown(season):
    children(3)
    shown = key_of_all(check_records(actor=None))
    sql("UPDATE members_member SET active = false WHERE id = <OUT>")
    both = key_of_all(check_records(actor=None))
    with pytest.raises(Refusal):
        explain_breach(key=shown, reason="Fine", actor=None)
    explain_breach(key=both, reason="Fine", actor=None)
    assert named() == ""


def test_an_explanation_that_is_not_on_the_trail_counts_for_nothing(season):
    children(3)
    Explained.objects.create(key=check_records(actor=None)[0].key, reason="Forged")
    assert "Member · OUT" in named()


def test_auditors_have_a_button_and_the_worker_checks_each_night(season, auditor, visit):
    client = visit(auditor)
    children(3)
    job = client.post("/admin/check-records/").url
    make.work()
    assert "children is “3”" in text(client.get(job, follow=True))
    sql("UPDATE members_member SET active = false WHERE id = <OUT>")
    check_nightly()
    assert "2" in part(client.get("/admin/"), "breaches")
    assert PERIODS[check_nightly] == NIGHTLY


def test_a_baseline_cannot_be_taken_later(paid):
    children(3)
    with pytest.raises(Refusal, match="no new baseline"):
        take_baseline()
    record_many(None, baseline_changes())
    assert "is a baseline, but the records were in use already" in named()
