import re
from unittest.mock import patch

import pytest
from django.db import transaction
from django.utils import translation

from allocation.actions.awards import give_up_award
from allocation.actions.drafts import SubsidyDraft
from allocation.actions.pins import add_stay_pin
from allocation.actions.publishing import retract_run
from allocation.actions.runs import make_run
from allocation.actions.stays.residences import rename
from allocation.models import Award, Centre
from members.actions.register import save_record
from members.models import Category, TrailEntry, TrailHead
from members.trail.chain import first_broken_entry
from members.trail.guard import remove_guard
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays.inventory import guests, residence
from tests.allocation.audit.records.behind import named, sql

pytestmark = pytest.mark.slow
SUBSIDIES = {
    "UPDATE allocation_award SET member_id = <C1-005> WHERE subsidy_number = 1": (
        r"Award · 2021 · C1-001 · #1 .*the trail has this record, but the database does not",
        r"Award · 2021 · C1-005 · #1 .*the database has this record, but the trail does not",
    ),
    "UPDATE allocation_season SET amount = 9000": (
        "Season · 2021: amount .* is “9000.00”, but the trail gives “3000.00”",
        "Seal 1 of 2021: amount",
    ),
    "UPDATE allocation_place SET place = 1 WHERE place = 3": (
        "Place in line · 2021 · C1-005 .* is “1”, but the trail gives “3”",
    ),
    "DELETE FROM allocation_request WHERE member_id = <C1-004>": (
        "Request · 2021 · C1-004: the trail has this record",
    ),
    "UPDATE allocation_decision SET member_id = <OUT> WHERE position = 1": (
        "Decision · 2021 · C1-001 .* is “OUT”",
    ),
    "UPDATE allocation_decision SET children = 4 WHERE position = 5": (
        r"C1-005: run \d+ used “4” for children",
    ),
    f"UPDATE members_member SET rib = '{rib(9)}' WHERE id = <C1-003>": (
        r"Member · C1-003: bank account \(RIB\) is not what the trail gives",
    ),
    f"UPDATE allocation_payment SET rib = '{rib(9)}' WHERE member_id = <C1-002>": (
        r"Payment · 2021 · C1-002 .*bank account \(RIB\) is not",
    ),
    "UPDATE allocation_payment SET status = 'returned' WHERE member_id = <C1-001>": (
        "Payment · 2021 · C1-001 .*Returned by the bank",
    ),
    "DELETE FROM allocation_payment WHERE member_id = <C1-001>": ("C1-001 .*the trail has this",),
    "UPDATE allocation_batch SET total = 1": ("Batch · 2021 · 1: total",),
    "UPDATE allocation_award SET despite_inactive = true": ("Award · 2021 · C1-001",),
    "UPDATE allocation_run SET added = 1": ("subsidies added since is “1”",),
    "UPDATE allocation_categoryshare SET percent = 90": ("category shares is “C1=90.00”",),
    "DELETE FROM members_benefit WHERE year = 2015": ("Benefit · 2015 · OUT · Subsidy",),
}
STAYS = {
    "UPDATE allocation_week SET units = 9": ("Agadir, Studio, 2021-07-03: units is “9”",),
    "UPDATE allocation_residence SET beds = 2": ("Agadir, Studio: beds is “2”",),
    "UPDATE allocation_wish SET arrivals = '2021-07-10'": ("Wishes · 2021 · C1-001",),
    "UPDATE allocation_award SET price = 1": ("Award · 2021 · C1-001 .* is “1.00”",),
    "UPDATE allocation_award SET week_id = (SELECT max(id) FROM allocation_week)": (
        "C1-001 .*week is “Agadir, Studio, 2021-07-10”",
    ),
    "UPDATE allocation_place SET place = 7 WHERE place = 2": ("C1-002 .* is “7”",),
    "DELETE FROM allocation_pin": ("Pin · 2021 · C1-003: the trail has this record",),
}


def unnamed(changes):
    assert named() == ""
    missed = []
    for statement, patterns in changes.items():
        with transaction.atomic():
            sql(statement)
            found = named()
            missed += [(p, found) for p in patterns if not re.search(p, found)]
            transaction.set_rollback(True)
    return missed


def test_each_change_to_subsidies_is_named(paid):
    make.benefit(make.edit("OUT"), 2015)
    assert unnamed(SUBSIDIES) == []


def test_each_change_to_stays_is_named(db):
    season = make.season(subsidies=0)
    first, second = residence(season, [1, 1], price=900)
    members = guests(season, [[first]], [[first]], [[first]])
    add_stay_pin(week=second, member=members[2], reason="Board", actor=None)
    make.published(season, "resort")
    assert unnamed(STAYS) == []


def test_a_fact_that_was_changed_for_a_run_and_put_back(season):
    sql("UPDATE members_member SET marital_status = 'married' WHERE id = <C1-005>")
    run = make_run(season=season, actor=None)
    sql("UPDATE members_member SET marital_status = 'single'")
    assert named() == (
        f"Request · 2021 · C1-005: run {run.pk} used “Married” for family situation, "
        "but the trail gave “Single”."
    )


def test_so_too_when_the_run_itself_sets_off_the_closing_seal(db):
    season = make.open_season()
    make.applicants(season, 1)
    sql("UPDATE members_member SET children = 3")
    with patch("django.utils.timezone.now", return_value=season.closes):
        run = make_run(season=season, actor=None)
    sql("UPDATE members_member SET children = 0")
    assert f"C1-001: run {run.pk} used “3” for children" in named()


def test_an_edit_while_a_run_is_solved_is_no_difference(season):
    solve = SubsidyDraft.solve
    with patch.object(
        SubsidyDraft, "solve", lambda d: make.edit("C1-001", children=1) and solve(d)
    ):
        make_run(season=season, actor=None)
    assert named() == ""


def test_a_request_that_was_hidden_from_a_run(season):
    later = make.season(2022)
    sql(f"UPDATE allocation_request SET season_id = {later.pk} WHERE member_id = <C1-001>")
    run = make_run(season=season, actor=None)
    sql(f"UPDATE allocation_request SET season_id = {season.pk}")
    assert f"C1-001: the trail had this request, but run {run.pk} left it out" in named()


def test_an_altered_draft(season):
    make_run(season=season, actor=None)
    sql("UPDATE allocation_decision SET outcome = 'selected', subsidy_number = 3 WHERE rank = 5")
    assert "digest of the outcomes" in named()


def test_a_draft_left_over_is_read_once_it_could_be_published_again(season):
    draft = make_run(season=season, actor=None)
    run = make.published(season)
    sql(f"UPDATE allocation_decision SET rank = 9 WHERE rank = 5 AND run_id = {draft.pk}")
    assert not named()
    retract_run(run=run, reason="Again", actor=None)
    assert "digest of the outcomes" in named()


def test_an_honest_edit_does_not_cover_up_an_earlier_change(season):
    sql("UPDATE members_member SET children = 3 WHERE id = <OUT>")
    make.edit("OUT", children=4)
    assert "Member · OUT: children was changed off the trail" in named()


def cut_after(number):
    remove_guard()
    sql(f"DELETE FROM members_trailentry WHERE number > {number}")
    TrailHead.objects.update(number=number, hash=TrailEntry.objects.first().hash)


def test_a_cut_tail_shows_against_the_seals_and_the_rows(paid):
    cut_after(TrailEntry.objects.get(verb="published").number)
    assert first_broken_entry() is None
    found = named()
    assert "The trail was cut or rewritten" in found
    assert "Batch · 2021 · 1: the database has this record" in found


def test_a_cut_that_no_row_or_seal_shows_stays_named_until_it_is_explained(season):
    make.exported("members")
    last = TrailEntry.objects.first().number
    assert named() == ""
    cut_after(last - 1)
    for _check in range(2):
        assert f"An earlier check saw trail entry {last}" in named()


def test_renaming_and_renumbering_are_no_differences(db):
    season = make.season(subsidies=0)
    (week,) = residence(season, [1], centre="Agadir, plage", price=900)
    guests(season, [[week]], [[week]])
    make.published(season, "resort")
    category, centre = Category.objects.get(code="C1"), Centre.objects.get()
    category.code, centre.name, centre.name_ar = "MAG", "Souss", "سوس"
    save_record(item=category, actor=None)
    rename(item=centre, actor=None)
    make.edit("C1-002", member_number="NEW")
    make.edit("C1-001", member_number="C1-002")
    with translation.override("ar"):
        assert give_up_award(award=Award.objects.get(), actor=None).member.member_number == "NEW"
    assert named() == ""
