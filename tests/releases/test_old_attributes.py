"""The attributes and constants that only released programs use give their released values."""

from decimal import Decimal
from pkgutil import resolve_name

import pytest

from allocation.actions.awards import release_award, revoke_award
from allocation.actions.drafts import StayDraft, SubsidyDraft
from allocation.actions.merging import merge_members
from allocation.actions.money import payments
from allocation.actions.money.batches import make_batch
from allocation.actions.publishing import publish_run, retract_run
from allocation.actions.runs import make_run
from allocation.audit import replay
from allocation.audit.history.legacy import OtherService
from allocation.files.transfers import TransferResource
from allocation.models import Payment
from allocation.models.seal import Leaf, Salt
from allocation.results.standing import standings_of
from allocation.wording.letter_codes import code_of, letter_of
from members.imports.statuses import StatusWidget
from members.models import Member, TrailEntry
from members.spreadsheets.questions import STATUS, Questions
from members.trail.reader import events
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays.inventory import guests, residence

pytestmark = pytest.mark.scenario


@pytest.fixture
def season(db):
    """Two subsidies of 3,000 are published, for three applicants."""
    season = make.season(subsidies=2, amount=3000)
    for index, applicant in enumerate(make.applicants(season, 3), 1):
        make.edit(applicant, rib=rib(index))
    make.published(season)
    return season


@pytest.fixture
def paid(season):
    make_batch(season=season, actor=None)
    return season


@pytest.fixture
def stays(db):
    """One stay at 900 is published, for two applicants."""
    season = make.season()
    weeks = residence(season, [1], price=900)
    guests(season, [weeks], [weeks])
    make.published(season, "resort")
    return season


def member(number):
    return Member.objects.get(member_number=number)


def award(number):
    return member(number).awards.get(status="held")


def flags(number):
    own = member(number).payments.order_by("pk")
    return [(each.due_back, each.duplicate, each.outstanding) for each in own]


def revoke(number):
    revoke_award(award=award(number), reason="False papers", settlement="owed", actor=None)


def refund(number, amount):
    payment = member(number).payments.earliest("pk")
    before = payments.refunded_so_far(payment)
    payments.record_refund(payment=payment, amount=Decimal(amount), before=before, actor=None)


def publish_again(season, amount):
    retract_run(run=season.published_run(), reason="A wrong amount", actor=None)
    run = make_run(season=make.edit_season(season, amount=amount), actor=None)
    publish_run(run=run, recovery="Board", actor=None)


NOTHING_BACK = (False, False, 0)


def test_a_revoked_subsidy_is_due_back_and_outstanding_until_it_is_repaid(paid):
    assert flags("C1-001") == [NOTHING_BACK]
    revoke("C1-001")
    assert (flags("C1-001"), flags("C1-002")) == ([(True, False, 3000)], [NOTHING_BACK])
    refund("C1-001", 1000)
    assert flags("C1-001") == [(True, False, 2000), NOTHING_BACK]
    refund("C1-001", 2000)
    assert flags("C1-001") == [(True, False, 0), NOTHING_BACK, NOTHING_BACK]


def test_a_debt_that_is_written_off_is_no_longer_outstanding(paid):
    revoke("C1-001")
    payment = member("C1-001").payments.get()
    payments.write_off(payment=payment, amount=Decimal(3000), reason="Hardship", actor=None)
    assert flags("C1-001") == [(True, False, 0), NOTHING_BACK]


def test_only_the_excess_of_a_lowered_amount_is_outstanding(paid):
    publish_again(paid, 2500)
    assert flags("C1-001") == [(True, False, 500)]


def test_the_second_payment_of_merged_records_is_the_duplicate(paid):
    merge_members(keep=member("C1-001"), drop=member("C1-002"), actor=None)
    assert flags("C1-001") == [NOTHING_BACK, (True, True, 3000)]


def test_a_top_up_is_no_duplicate_even_under_a_new_number(paid):
    publish_again(paid, 3500)
    make.edit("C1-001", member_number="NEW")
    make_batch(season=paid, actor=None)
    revoke("NEW")
    assert flags("NEW") == [(True, False, 3000), (True, False, 500)]


def test_the_price_of_a_stay_that_ended_is_due_back(stays):
    payments.record_payment(award=award("C1-001"), note="At the desk", actor=None)
    assert flags("C1-001") == [NOTHING_BACK]
    revoke("C1-001")
    assert flags("C1-001") == [(True, False, 900)]


@pytest.mark.parametrize("name", ["due_back", "duplicate", "outstanding"])
def test_a_value_that_is_worked_out_cannot_be_set(name):
    with pytest.raises(AttributeError):
        setattr(Payment(), name, True)


def test_transfers_are_found_by_member_and_batch_unless_a_member_has_two(paid):
    resource = TransferResource(paid)
    first, second = paid.payments.order_by("member_number")
    assert resource.transfers == {"C1-001": {1: first}, "C1-002": {1: second}}
    assert resource.paid_twice == set()
    merge_members(keep=member("C1-001"), drop=member("C1-002"), actor=None)
    assert (resource.transfers, resource.paid_twice) == ({}, {"C1-001"})


def test_a_ticket_is_a_salt(season):
    salt = Salt.objects.get(member_number="C1-002")
    assert season.tickets.get(member_number="C1-002") == salt
    assert {(leaf.ticket, leaf.ticket_id) for leaf in salt.leaves.all()} == {(salt, salt.pk)}
    assert Leaf(ticket=salt).salt_id == Leaf(ticket_id=salt.pk).salt_id == salt.pk


def test_a_standing_says_which_hold_a_director_released(season):
    def released(number):
        (standing,) = standings_of(member(number))
        return standing.despite_inactive, standing.despite_benefit

    assert (released("C1-001"), released("C1-003")) == ((False, False), (None, None))
    make.edit("C1-001", active=False)
    make.benefit(member("C1-002"), 2021, "resort")
    for number in ("C1-001", "C1-002"):
        release_award(award=award(number), reason="The board agrees", actor=None)
    assert (released("C1-001"), released("C1-002")) == ((True, False), (False, True))


@pytest.mark.parametrize(("site", "of_stay"), [("season", False), ("stays", True)])
def test_a_letter_says_whether_it_is_of_a_stay(db, request, site, of_stay):
    request.getfixturevalue(site)
    (standing,) = standings_of(member("C1-002"))
    assert letter_of(code_of(standing)).of_stay is of_stay


def test_an_entrys_member_is_their_number(season):
    numbers = [event.member for event in events(subject="member", verb="created")]
    assert numbers == ["C1-001", "C1-002", "C1-003"]


def test_a_noted_promotion_is_held(season):
    other_service = OtherService(season.published_run(), {}, None)
    other_service.note_promotion(TrailEntry(key="2"), "M3")
    assert other_service.held == {("M3", 2)}


def test_a_drafts_class_has_the_columns_of_a_season_without_its_own_criteria(stays):
    assert SubsidyDraft.columns == SubsidyDraft(stays).columns
    assert StayDraft.columns == (*SubsidyDraft.columns, "wishes", "turn", "wish", "week_id")


def test_a_status_column_remembers_what_it_learnt(db):
    widget = StatusWidget()
    widget.questions = Questions({f"{STATUS}:abroad": "no"})
    assert widget.clean("Abroad") is False
    assert (widget.stored, widget.learnt) == ({}, {"abroad": False})
    widget.remember()
    assert StatusWidget().stored == {"abroad": False}


def test_a_price_in_dirhams_has_centimes_only_if_it_needs_them():
    in_dirhams = resolve_name("allocation.wording.stays.headlines:in_dirhams")
    assert in_dirhams(price=Decimal("900.00")) == "900 MAD"
    assert in_dirhams(price=Decimal("900.50")) == "900.50 MAD"


def replay_parts(**outcome):
    """What both replays start from, with one holder called M1."""
    row = {"category": "C1", "active": "true", "benefited_this_year": "false", **outcome}
    rules = {"subsidies": 1, "shares": [("C1", "1")]}
    return rules, {"M1": row}, lambda row: 1, {"amount": "3000.00", "offer_days": None}


def payment_event(number, amount):
    return {"member": "M1", "payment": number, "amount": amount, "status": "paid"}


def test_the_replay_of_subsidies_judges_a_payment():
    ledger = replay.Subsidies(*replay_parts(subsidy_number="1"))
    assert list(ledger.amount_faults(payment_event("1", "3000"))) == []
    assert list(ledger.amount_faults(payment_event("1", "30"))) == [
        "M1 is paid 30, but the amount is 3000.00"
    ]
    assert not ledger.paid_already("M1")
    ledger.on_paid_earlier(payment_event("1", "3000"))
    assert ledger.paid_already("M1")


def test_the_replay_of_stays_judges_a_payment():
    week = "Agadir | Studio | 2021-07-03"
    stay = {"centre": "Agadir", "type": "Studio", "arrival": "2021-07-03"}
    parts = replay_parts(turn="1", rank="1", wish="1", **stay)
    ledger = replay.Stays({week: 1}, {week: {"*": "900.00"}}, {}, "2021-06-01", *parts)
    assert list(ledger.amount_faults(payment_event("1", "900"))) == []
    assert list(ledger.amount_faults(payment_event("1", "90"))) == [
        "M1 paid 90, but the price is 900.00"
    ]
    ledger.on_paid_earlier(payment_event("1", "900"))
    assert ledger.paid_already("M1")
    ledger.on_paid_earlier(payment_event("2", "-900"))
    assert not ledger.paid_already("M1")


PERSON = "birth_date employment_date marital_status children"
RELEASED_FACTS = {
    "allocation.audit.bundle": (
        f"{PERSON} last_benefit_year submitted_at service active withdrawn benefited_this_year "
        "excluded"
    ),
    "allocation.audit.records.books": f"category {PERSON} active",
    "allocation.audit.seals.rows": f"{PERSON} last_benefit_year active benefited_this_year",
    "allocation.audit.workbook": f"{PERSON} last_benefit_year submitted_at",
    "allocation.results.corrections": f"category {PERSON} active",
    "members.spreadsheets.corrected": f"category {PERSON} active",
    "members.spreadsheets.member_store": f"name {PERSON} active",
}


@pytest.mark.parametrize("module", RELEASED_FACTS)
def test_a_list_called_facts_has_its_released_names(module):
    assert resolve_name(f"{module}:FACTS") == tuple(RELEASED_FACTS[module].split())


def test_the_facts_of_late_edits_still_read_an_old_value():
    name, read = resolve_name("allocation.audit.late_edits:FACTS")["exclusion_reason"]
    assert (name, read("False papers"), read("")) == ("excluded", True, False)
