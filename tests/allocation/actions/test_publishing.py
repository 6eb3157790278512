import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from allocation.actions.pins import add_pin
from allocation.actions.publishing import approve_run, publish_run, retract_run
from allocation.actions.requests import exclude_request, save_request
from allocation.actions.runs import make_run
from allocation.actions.seasons import delete_season, save_season
from allocation.models import Award, Place, Request
from allocation.results.inputs import shares_of
from members.actions.register import delete_record
from members.base.refusal import Refusal
from members.models import Benefit, Member
from tests import factories as make


@pytest.fixture
def run(db):
    season = make.season()
    make.applicants(season, 4)
    return make_run(season=season, actor=None)


def test_publishing_makes_awards_history_and_a_line(run, director):
    publish_run(run=run, actor=director)
    assert list(
        Award.objects.order_by("pk").values_list("member__member_number", "subsidy_number")
    ) == [("C1-001", 1), ("C1-002", 2)]
    assert list(Benefit.objects.values_list("year", "awarded")) == [(2021, True)] * 2
    assert list(Place.objects.order_by("place").values_list("decision__rank", "place")) == [
        (3, 1),
        (4, 2),
    ]


def test_a_clerk_cannot_publish(run, clerk):
    with pytest.raises(PermissionDenied):
        publish_run(run=run, actor=clerk)


def test_publishing_waits_for_the_window_to_close(db):
    with pytest.raises(Refusal, match="Wait until requests close"):
        make.published(make.open_season())


def test_changed_inputs_are_named(run):
    make.edit("C1-004", children=3)
    add_pin(
        season=run.season,
        member=Member.objects.first(),
        reason="Board",
        subsidy_number=1,
        actor=None,
    )
    make.request(run.season, make.member("late"))
    make.edit_season(run.season, subsidies=3)
    with pytest.raises(Refusal) as refusal:
        publish_run(run=run, actor=None)
    assert refusal.value.messages[1:] == [
        "number of subsidies: was 2, now 3",
        "Member C1-001, pin: was no, now 1",
        "Member C1-004, children: was 0, now 3",
        "Member late, request: was no, now yes",
    ]
    assert not Award.objects.exists()


def test_approval_must_come_from_someone_else(run, director):
    make.edit_season(run.season, needs_approval=True)
    for _ in ("unapproved", "approved by the publisher"):
        with pytest.raises(Refusal, match="other than the one who publishes"):
            publish_run(run=run, actor=director)
        approve_run(run=run, actor=director)
    publish_run(run=run, actor=make.staff("director", "second"))
    assert (run.approved_by, run.published_by) == ("director", "second")


def test_a_published_season_is_locked(run):
    publish_run(run=run, actor=None)
    season, request = run.season, Request.objects.first()
    for change in (
        lambda: make_run(season=season, actor=None),
        lambda: publish_run(run=run, actor=None),
        lambda: save_season(season=season, shares=shares_of(season), actor=None),
        lambda: delete_season(season=season, actor=None),
        lambda: save_request(request=request, actor=None),
        lambda: exclude_request(request=request, reason="x", actor=None),
        lambda: add_pin(season=season, member=request.member, reason="x", actor=None),
    ):
        with pytest.raises(Refusal, match="published and locked"):
            change()
    with pytest.raises(Refusal, match="published award"):
        delete_record(item=Benefit.objects.first(), actor=None)


def test_a_retracted_run_stays_and_the_season_can_be_published_again(run, director):
    publish_run(run=run, actor=director)
    retract_run(run=run, reason="Wrong shares", actor=director)
    assert (run.status, run.decisions.count(), Benefit.objects.count(), Place.objects.count()) == (
        "retracted",
        4,
        0,
        0,
    )
    make.published(run.season)
    assert (
        sorted(Award.objects.values_list("status", flat=True)) == ["held"] * 2 + ["retracted"] * 2
    )


def test_the_database_itself_holds_the_invariants(run):
    other = make_run(season=run.season, actor=None)
    publish_run(run=run, actor=None)
    holder, *_, waiting = Member.objects.all()
    for breach in (
        lambda: make.request(run.season, holder, service="resort"),
        lambda: run.awards.exclude(member=holder).update(member=holder),
        lambda: run.awards.update(subsidy_number=1),
        lambda: run.awards.create(season=run.season, member=waiting, subsidy_number=9),
        lambda: run.awards.update(status="given_up"),
        lambda: Benefit.objects.create(member=holder, year=2021, service="resort", awarded=True),
        lambda: run.season.runs.filter(pk=other.pk).update(status="published"),
        lambda: run.season.runs.filter(pk=other.pk).update(sound=False),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            breach()
