import threading
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from allocation.actions.appeals import decline_appeal, send_appeal, uphold_appeal
from allocation.actions.awards import give_up_award
from allocation.actions.publishing import publish_run, retract_run
from allocation.actions.runs import make_run
from allocation.models import Appeal, Award, Notice, Place, Request
from allocation.results.facts import todays_entry, value_of
from members.actions.register import save_record
from members.actions.staff import name_own_record
from members.base.refusal import Refusal
from members.models import Category, Member, TrailEntry
from members.trail.chain import first_broken_entry
from tests import factories as make

pytestmark = pytest.mark.django_db


@pytest.fixture
def season():
    return make.season(subsidies=1)


@pytest.fixture
def members(season):
    return make.applicants(season, 4, marital_status="married", email="member@example.org")


def send(season, member, fact, value, message="Please check"):
    actor = member.user or make.account(member)
    return send_appeal(
        season=season, member=member, fact=fact, value=value, message=message, actor=actor
    )


def uphold(season, member, fact, value):
    uphold_appeal(appeal=(appeal := send(season, member, fact, value)), actor=None)
    return appeal


def line(category="C1"):
    places = Place.objects.filter(category=category).order_by("place")
    assert [place.place for place in places] == list(range(1, len(places) + 1))
    return [place.decision.member_number[-1] for place in places]


def holders():
    return list(Award.objects.filter(status="held").values_list("member__member_number", flat=True))


def test_upholding_corrects_moves_records_and_notifies_but_takes_no_award(season, members, clerk):
    run = make.published(season)
    frozen = list(run.decisions.values())
    appeal = send(season, members[3], "children", "5")
    uphold_appeal(appeal=appeal, answer="Seen", actor=clerk)
    assert Member.objects.get(pk=members[3].pk).children == 5
    assert (line(), holders()) == (["4", "2", "3"], ["C1-001"])
    assert list(run.decisions.values()) == frozen
    answer, correction, _moved, sent = TrailEntry.objects.all()[:4]
    assert (sent.subject, sent.verb, sent.actor) == ("appeal", "created", "member:C1-004")
    assert (correction.actor, correction.changes) == ("clerk", {"children": [0, 5]})
    assert (answer.verb, answer.changes["place"]) == ("upheld", [3, 1])
    assert first_broken_entry() is None
    assert Notice.objects.values_list("member", "about").get(kind="appeal") == (
        members[3].pk,
        appeal.pk,
    )


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(
    ("fact", "value"),
    [
        ("last_benefit_year", "2015"),
        ("employment_date", "2001-02-03"),
        ("marital_status", "widowed"),
        ("children", "3"),
        ("birth_date", "1960-05-06"),
        ("category", "C2"),
        ("active", "true"),
        ("submitted_at", "2021-05-20T10:00:00+00:00"),
    ],
)
@pytest.mark.slow
def test_each_fact_reaches_the_register(season, published, fact, value):
    (member,) = make.applicants(season, 1, active=False)
    if published:
        make.published(season)
    uphold(season, member, fact, value)
    assert value_of(todays_entry(season, member), fact, 2021) == value


def test_corrections_add_up_and_can_lower_a_place(season, members):
    make.published(season)
    uphold(season, members[1], "last_benefit_year", "2011")
    assert line() == ["3", "4", "2"]
    uphold(season, members[1], "children", "4")  # 8 points do not make up for the lost year
    assert line() == ["3", "4", "2"]
    uphold(season, members[1], "children", "6")
    assert line() == ["2", "3", "4"]


def test_a_holder_keeps_the_award_and_one_who_gave_it_up_gets_no_place(season, members):
    make.published(season)
    uphold(season, members[0], "last_benefit_year", "2020")
    assert (line(), holders()) == (["2", "3", "4"], ["C1-001"])
    assert members[0].benefits.filter(year=2021, awarded=True).exists()
    give_up_award(award=Award.objects.get(), actor=None)
    uphold(season, members[0], "children", "9")
    assert (line(), holders()) == (["3", "4"], ["C1-002"])


def test_a_corrected_category_changes_the_line(season, members):
    make.published(season)
    uphold(season, members[1], "category", "C2")
    assert (line("C1"), line("C2")) == (["3", "4"], ["2"])


def test_a_member_made_eligible_fills_a_vacancy(season):
    (member,) = make.applicants(season, 1, email="member@example.org")
    for year in (2012, 2019, 2021):
        make.benefit(member, year=year, service="resort")
    make.published(season)
    uphold(season, member, "last_benefit_year", "2012")
    assert (holders(), member.benefits.filter(year=2021).count()) == ([], 1)
    uphold(season, member, "benefited_this_year", "false")
    assert (line(), holders()) == ([], ["C1-001"])
    assert set(member.benefits.values_list("year", "awarded")) == {(2012, False), (2021, True)}
    assert set(Notice.objects.values_list("kind", flat=True)) >= {"appeal", "promotion"}


def test_an_earlier_award_is_not_erased_by_an_appeal(season, members):
    make.published(season)
    later = make.season(2022)
    make.request(later, members[0])
    make.benefit(members[0], year=2015)
    appeal = send(later, members[0], "last_benefit_year", "")
    with pytest.raises(Refusal, match="comes from a published award"):
        uphold_appeal(appeal=appeal, actor=None)
    assert (members[0].benefits.count(), Appeal.objects.get().status) == (2, "open")


def test_what_happened_after_the_run_is_neither_scored_nor_overwritten(season, members):
    make.published(season)
    Member.objects.filter(pk=members[3].pk).update(children=3, birth_date=date(1950, 1, 1))
    make.benefit(members[2], year=2021, service="resort")
    uphold(season, members[3], "children", "2")
    entry = Place.objects.get(decision__member=members[3]).entry
    assert (entry.children, entry.birth_date.year) == (2, 1970)
    assert Member.objects.get(pk=members[3].pk).children == 3
    uphold(season, members[2], "last_benefit_year", "2005")
    assert set(members[2].benefits.values_list("year", flat=True)) == {2005, 2021}


def test_an_accepted_report_outdates_a_draft(season, members):
    draft = make_run(season=season, actor=None)
    uphold(season, members[3], "children", "1")
    with pytest.raises(Refusal, match="inputs have changed"):
        publish_run(run=draft, actor=None)


def test_a_report_answered_after_publication_counts_as_an_appeal(season, members):
    report = send(season, members[3], "children", "1")
    run = make.published(season)
    uphold_appeal(appeal=report, actor=None)
    assert (report.run, line()) == (run, ["4", "2", "3"])


def test_a_new_run_does_not_repeat_an_exclusion_that_was_overturned(season, members):
    make.edit_request(season, members[0], exclusion_reason="Sent twice")
    run = make.published(season)
    uphold(season, members[0], "excluded", "false")
    assert (line(), holders()) == (["1", "3", "4"], ["C1-002"])
    retract_run(run=run, reason="Again", actor=None)
    make.published(season)
    assert holders() == ["C1-001"]


def test_declining_needs_a_reason_and_changes_no_fact(season, members):
    make.published(season)
    appeal = send(season, members[3], "children", "5")
    with pytest.raises(Refusal, match="reason is required"):
        decline_appeal(appeal=appeal, answer=" ", actor=None)
    decline_appeal(appeal=appeal, answer="No certificate", actor=None)
    assert (line(), Member.objects.filter(children=5).count()) == (["2", "3", "4"], 0)
    assert Notice.objects.filter(kind="appeal").count() == 1


def test_who_may(season, members, auditor, clerk):
    appeal = send(season, members[0], "children", "5")
    with pytest.raises(PermissionDenied):
        send_appeal(
            season=season,
            member=members[1],
            fact="other",
            value="",
            message="Hello",
            actor=members[0].user,
        )
    for actor in (auditor, members[0].user):
        with pytest.raises(PermissionDenied):
            uphold_appeal(appeal=appeal, actor=actor)
    name_own_record(user=clerk, member=members[0], actor=None)
    with pytest.raises(Refusal, match="your own appeal"):
        uphold_appeal(appeal=appeal, actor=clerk)


def test_the_servers_own_time_and_an_unpublished_exclusion_cannot_be_contested(season, members):
    Request.objects.update(source="member", exclusion_reason="Under review")
    for fact, value in (("submitted_at", "2021-05-02T00:00:00+00:00"), ("excluded", "false")):
        with pytest.raises(Refusal, match="Choose what is wrong"):
            send(season, members[0], fact, value)


@pytest.mark.django_db(transaction=True)
def test_two_clerks_answering_at_once_give_one_answer(season, members):
    make.published(season)
    pk, start, refused = send(season, members[3], "children", "5").pk, threading.Barrier(2), []

    def answer():
        appeal = Appeal.objects.get(pk=pk)
        start.wait()
        try:
            uphold_appeal(appeal=appeal, actor=None)
        except Refusal as refusal:
            refused.append(str(refusal))
        finally:
            connection.close()

    threads = [threading.Thread(target=answer) for _clerk in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert refused == ["This appeal has already been answered."]
    assert (line(), Notice.objects.filter(kind="appeal").count()) == (["4", "2", "3"], 1)


@pytest.mark.parametrize("year", [2021, 2022])
def test_a_stay_recorded_after_the_appeal_was_sent_is_not_the_contested_record(year):
    season = make.season(year)
    (member,) = make.applicants(season, 1)
    make.imported("benefits", "member_number,year\nC1-001,2018")
    appeal = send(season, member, "last_benefit_year", "")
    make.imported("benefits", "member_number,year,service\nC1-001,2021,resort")
    uphold_appeal(appeal=appeal, actor=None)
    assert list(member.benefits.values_list("year", "service")) == [(2021, "resort")]


def test_an_appeal_about_a_category_survives_its_renaming(season, members):
    make.published(season)
    appeal = send(season, members[1], "category", "C2")
    for old, new in (("C1", "MAG"), ("C2", "C1")):
        category = Category.objects.get(code=old)
        category.code = new
        save_record(item=category, actor=None)
    uphold(season, Member.objects.get(pk=members[3].pk), "children", "3")
    assert line() == ["4", "2", "3"]
    uphold_appeal(appeal=appeal, actor=None)
    assert (line("C1"), line("C2")) == (["4", "3"], ["2"])
    assert Member.objects.get(pk=members[1].pk).category.name == "Foundation officials"
