"""Changes made behind the product's back. Each must be caught, and named."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest
from django.db.models import F
from django.utils import timezone

from allocation.actions.awards import give_up_award
from allocation.actions.breaches import explain_breach
from allocation.actions.money.batches import make_batch
from allocation.actions.money.payments import mark_batch_paid
from allocation.actions.publishing import publish_run
from allocation.actions.register.forgetting import erase_former_members, set_retention
from allocation.actions.runs import make_run
from allocation.actions.seals import seal_on_time
from allocation.audit import verify
from allocation.audit.seals.differences import differences
from allocation.models import Award, Decision, Payment, Place, Season
from allocation.models.seal import Seal
from allocation.results.breaches import key_of_all, unexplained
from members.base.refusal import Refusal
from members.models import Member, TrailEntry, TrailHead, Verb
from members.trail.chain import first_broken_entry
from members.trail.guard import install_guard, remove_guard
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import failures, faults_of

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
both = pytest.mark.parametrize("service", ["subsidy", "resort"])


def closed(service="subsidy"):
    """Two awards for five members, best first, whose requests are sealed."""
    with patch("django.utils.timezone.now", return_value=datetime(2021, 5, 15, tzinfo=UTC)):
        season = make.season(amount=3000)
        weeks = inventory.residence(season, [2])
        if service == "resort":
            inventory.guests(season, *[[weeks]] * 5)
        else:
            make.applicants(season, 5)
    seal_on_time()
    return season


def member(place):
    return Member.objects.get(member_number=f"C1-00{place}")


def named(found, *words):
    return any(all(word in each for word in words) for each in found)


def past_the_gate(action, **arguments):
    """The check stops it, and a director who is in on it explains the differences away."""
    with pytest.raises(Refusal, match="The records have differences"):
        action(actor=None, **arguments)
    explain_breach(key=key_of_all(unexplained()), reason="All is well", actor=None)
    action(actor=None, **arguments)


@contextmanager
def unguarded():
    remove_guard()
    yield
    install_guard()


@both
def test_an_award_moved_to_a_worse_rank(service):
    run = make.published(closed(service), service)
    Award.objects.filter(member=member(1)).update(member=member(5))
    assert named(faults_of(run), "Each holder", "P000005 has", "should have 'nothing'")
    assert named(faults_of(run), "Each holder", "P000001 should have")


def test_a_moved_award_that_is_then_paid():
    run = make.published(season := closed())
    make.edit(member(5), rib=rib(5))
    Award.objects.filter(member=member(1)).update(member=member(5))
    past_the_gate(make_batch, season=season)
    assert named(faults_of(run), "Each payment", "P000005 holds no award")


def test_the_amount_tripled(client):
    run = make.published(season := closed())
    make.edit(member(1), rib=rib(1))
    Season.objects.update(amount=F("amount") * 3)
    season.refresh_from_db()
    assert named(differences(season), "sealed as “3000.00”", "now “9000.00”")
    assert "from <bdi>3000.00</bdi> to <bdi>9000.00</bdi>" in client.get("/").text
    Award.objects.update(amount=F("amount") * 3)  # a batch pays each award's own amount
    past_the_gate(make_batch, season=season)
    assert named(faults_of(run), "P000001 has a payment of 9000.00, but 3000.00 was left")
    assert named(faults_of(run), "P000002: due is 9000.00, but should be 3000.00")


@both
def test_a_waiting_place_changed(service):
    run = make.published(closed(service), service)
    Place.objects.filter(decision__member=member(5)).update(place=1)
    assert named(faults_of(run), "Places in line", "P000005 has")


@both
@pytest.mark.parametrize("with_the_number", [False, True])
def test_a_decision_handed_to_someone_who_never_applied(service, with_the_number):
    run, winner = make.published(season := closed(service), service), member(1)
    stranger = make.member("C1-000")  # which sorts as the winner's number does
    number = {"member_number": "C1-000"} if with_the_number else {}
    Decision.objects.filter(member=winner).update(member=stranger, **number)
    Award.objects.filter(member=winner).update(member=stranger)
    assert named(faults_of(run), "P000001 is not the member who was sealed")
    assert named(differences(season), "C1-000 has a decision that was not sealed for them")


@both
def test_a_fact_changed_for_the_run_and_put_back(service):
    season, fifth = closed(service), Member.objects.filter(member_number="C1-005")
    fifth.update(marital_status="married")
    assert named(differences(season), "C1-005", "“single”", "“married”")
    past_the_gate(publish_run, run=(run := make_run(season=season, service=service, actor=None)))
    fifth.update(marital_status="single")
    assert named(faults_of(run), "P000005: marital_status was 'single', and is 'married'")


def test_a_fact_that_staff_changed_on_record_is_only_noted():
    season = closed()
    make.edit(member(5), marital_status="married")
    assert (faults_of(make.published(season)), list(differences(season))) == ([], [])


@both
def test_a_request_deleted(service):
    season = closed(service)
    season.requests.filter(member=member(1)).delete()
    assert named(differences(season), "C1-001 is gone")
    past_the_gate(publish_run, run=(run := make_run(season=season, service=service, actor=None)))
    assert named(faults_of(run), "the request sent at 2021-05-01T00:01:00+00:00 is gone")


def test_a_request_excluded_with_no_record():
    season = closed()
    season.requests.filter(member=member(1)).update(exclusion_reason="Out")
    assert named(differences(season), "C1-001", "now “true”")
    past_the_gate(publish_run, run=(run := make_run(season=season, actor=None)))
    assert named(faults_of(run), "P000001: excluded was 'false', and is 'true'")


def test_a_wish_changed():
    season = closed("resort")
    season.requests.get(member=member(1)).wishes.all().delete()
    assert named(differences(season), "C1-001", "Agadir, Studio")
    past_the_gate(publish_run, run=(run := make_run(season=season, service="resort", actor=None)))
    assert named(faults_of(run), "P000001: wishes was")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"amount": 9000}, "now “9000.00”"),
        ({"rib": rib(9)}, "bank account is not the one"),
        ({"batch": None}, "C1-001 is gone"),
    ],
)
def test_a_transfer_changed_after_its_batch(change, words):
    make.published(season := closed())
    make.edit(member(1), rib=rib(1))
    make_batch(season=season, actor=None)
    Payment.objects.update(**change)
    assert named(differences(season), "Seal 4", words)


def trail_faults(client, seal, folder):
    file = folder / "trail.jsonl"
    file.write_bytes(b"".join(client.get("/audit/trail/export/").streaming_content))
    return failures(verify.trail_checks(file, seal.fingerprint))


def test_the_trails_tail_cut_and_its_head_updated(visit, auditor, tmp_path):
    seal, client = make.published(season := closed()).seal, visit(auditor)
    assert trail_faults(client, seal, tmp_path) == []
    with unguarded():
        TrailEntry.objects.filter(number__gte=seal.entry).delete()
    last = TrailEntry.objects.first()
    TrailHead.objects.update(number=last.number, hash=last.hash)
    assert first_broken_entry() is None
    assert named(differences(season), "Seal 3", "The trail was cut")
    assert named(trail_faults(client, seal, tmp_path), "the trail was cut")
    make_run(season=make.season(2022), actor=None)  # the trail grows past the cut again
    assert named(trail_faults(client, seal, tmp_path), "it was rewritten")


def test_an_erasure_leaves_every_proof_holding(visit, auditor, tmp_path):
    season = closed()
    make.edit(member(1), name="Zoubida", rib=rib(1))
    run = make.published(season)
    mark_batch_paid(batch=make_batch(season=season, actor=None), actor=None)
    make.request(later := make.season(2022), member(5))
    make.published(later)
    make.edit(member(1), active=False)
    set_retention(years=2, actor=None)
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(800)):
        assert len(erase_former_members(actor=None)) == 1
    assert (faults_of(run), list(differences(season))) == ([], [])
    assert trail_faults(visit(auditor), season.seals.last(), tmp_path) == []
    assert "Zoubida" not in (tmp_path / "trail.jsonl").read_text("utf-8")


@both
def test_why_an_erased_member_was_passed_over_stays_on_record(service):
    run = make.published(closed(service), service)
    make.edit(member(3), active=False)
    give_up_award(award=run.awards.get(member=member(1)), actor=None)
    set_retention(years=2, actor=None)
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(800)):
        assert len(erase_former_members(actor=None)) == 1
    assert TrailEntry.objects.get(verb=Verb.PASSED).changes["reason"] == [None, "inactive"]
    assert faults_of(run) == []


def test_a_seal_removed_or_an_entry_altered(visit, auditor, tmp_path):
    seal = make.published(season := closed()).seal
    with unguarded():
        seal.leaves.all().delete()
        Seal.objects.filter(pk=seal.pk).delete()
        TrailEntry.objects.filter(number=2).update(actor="someone")
    assert named(differences(season), "Seal 3", "removed")
    found = trail_faults(visit(auditor), seal, tmp_path)
    assert named(found, "entry 2 was altered")
    assert named(found, "no longer has the seal")
