"""What a release offered and today's code no longer uses, worked out from today's records.

Nothing imports this module. The tables in `config/moved.py` give each thing here its released name,
and load the module when a program first uses one. A function that stands in for a method or an
attribute takes the instance as its first argument.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet
from django.utils import timezone

from allocation.actions.drafts import COLUMNS
from allocation.actions.news import note_spoken_to
from allocation.actions.notices import notify_one
from allocation.audit import replay
from allocation.audit.history.legacy import OtherService
from allocation.files.transfers import TransferResource
from allocation.models import Award, Call, Notice, Payment, Run, Season
from allocation.results.money.balances import MOVED, ZERO, balance_of
from allocation.results.season_trail import SeasonTrail
from allocation.results.standing import Standing
from allocation.wording.budget import in_dirhams
from allocation.wording.letter_codes import Letter
from members.imports.statuses import StatusWidget
from members.models import Member, Service, TrailEntry
from members.spreadsheets.questions import STATUS, YES
from members.trail.reader import Event, events
from members.trail.types.money import PAYMENT_RECORDED, PAYMENT_SENT

MEMBER_STORE_FACTS = (
    *("name", "birth_date", "employment_date"),
    *("marital_status", "children", "active"),
)
SUBSIDY_DRAFT_COLUMNS = COLUMNS
STAY_DRAFT_COLUMNS = (*COLUMNS, "wishes", "turn", "wish", "week_id")


# Payments. Each one used to say whether it had to come back. Today only their balance does.


def outstanding(payment: Payment) -> Decimal:
    """This payment's part of what must go back now. It is 0 while the balance is pending."""
    _kept, owed = _shares(payment)
    return owed.get(payment.pk, ZERO)


def due_back(payment: Payment) -> bool:
    """Whether any of this payment must go back, has gone back, or was written off."""
    kept, _owed = _shares(payment)
    return payment.pk in kept and kept[payment.pk] < payment.amount


def duplicate(payment: Payment) -> bool:
    """Whether this subsidy is due back after another record of the same person was paid first."""
    if payment.service != Service.SUBSIDY or not due_back(payment):
        return False
    earlier = payment.on_same_balance().filter(MOVED, amount__gt=0, pk__lt=payment.pk)
    keys = [str(each.pk) for each in earlier]
    return any(
        _paid_to_different_records(own, other)
        for own in events(PAYMENT_SENT, PAYMENT_RECORDED, key=str(payment.pk))
        for other in events(PAYMENT_SENT, PAYMENT_RECORDED, key__in=keys)
    )


def _paid_to_different_records(one: Event, other: Event) -> bool:
    """An id outlasts a change of number, but the entries of the first two releases have none."""
    if one.member_id and other.member_id:
        return one.member_id != other.member_id
    return one.member_number != other.member_number


def _shares(payment: Payment) -> tuple[dict[int, Decimal], dict[int, Decimal]]:
    """For the payments on the same balance, by id: what stays paid, and what must go back now.

    A refund, a write-off and the sum still to return each count against the latest payments first.
    """
    kept: dict[int, Decimal] = {}
    for each in payment.on_same_balance().order_by("pk"):
        moved = each.status in (Payment.Status.SENT, Payment.Status.PAID)
        if moved and each.amount >= 0:
            kept[each.pk] = each.amount - each.given_back
        elif moved or each.status == Payment.Status.WRITTEN_OFF:
            _take_from_latest(kept, each.size)
    owed = _take_from_latest(kept, balance_of(payment).to_return)
    return kept, owed


def _take_from_latest(sums: dict[int, Decimal], amount: Decimal) -> dict[int, Decimal]:
    """Lower `sums` by `amount` in all, from the last one back. Returns what each one lost."""
    taken = {}
    for key in reversed(sums):
        taken[key] = min(sums[key], amount)
        sums[key] -= taken[key]
        amount -= taken[key]
    return taken


# Telling members. Each action used to do it, and today `allocation.actions.news` does.


def notify_holders(*, awards: QuerySet[Award], kind: str) -> None:
    """Owe each holder a mail or a text about their own award."""
    for award in awards.select_related("season").order_by("member"):
        notify_one(member=award.member_id, kind=kind, season=award.season, about=award.pk)


def owe_calls(*, members: Iterable[int], kind: str, season: Season) -> None:
    """Put these members, by id, on the list to call."""
    ids = sorted(set(members))
    drop_calls(members=ids, season=season.pk)
    Call.objects.bulk_create(Call(member_id=member, season=season, kind=kind) for member in ids)


def drop_calls(*, members: Iterable[int], season: int) -> None:
    """These members have had their news, or no longer need it. Both are given by id."""
    for member in list(members):
        note_spoken_to(member=member, season=season)


def call_former_travellers(run: Run, kind: str) -> None:
    """Whoever had a week still to come before a retraction is called."""
    former = run.season.awards.filter(
        status=Award.Status.RETRACTED,
        run__service=run.service,
        week__arrival__gte=timezone.localdate(),
    )
    owe_calls(members=former.values_list("member", flat=True), kind=kind, season=run.season)


def tell_of_marks(payments: Iterable[Payment]) -> None:
    """Owe a message about each of these transfers, and a call about each that was returned."""
    for payment in payments:
        if payment.batch_id:
            member, season, kind = payment.member_id, payment.season, Notice.Kind.PAYMENT
            if Payment.objects.filter(pk=payment.pk, status=Payment.Status.RETURNED).exists():
                owe_calls(members=[member], kind=kind, season=season)
            notify_one(member=member, kind=kind, season=season, about=payment.pk)


def applicants(actions: object, run: Run) -> QuerySet[Member]:
    """The members whose request the run answers."""
    others = set(run.season.services()) - {run.service}
    elsewhere = run.season.requests.filter(service__in=others).values("member")
    decided = Member.objects.filter(decisions__run=run, decisions__withdrawn=False)
    return decided.exclude(pk__in=elsewhere)


# The bank's answer.


def paid_twice(resource: TransferResource) -> set[str]:
    """The numbers of merged members who have two transfers in one batch."""
    in_batches = resource.season.payments.exclude(batch=None)
    counts = Counter(in_batches.values_list("member__member_number", "batch"))
    return {number for (number, _batch), count in counts.items() if count > 1}


def transfers(resource: TransferResource) -> dict[str, dict[int, Payment]]:
    """By member number, then batch number."""
    found: dict[str, dict[int, Payment]] = defaultdict(dict)
    for payment in resource.get_queryset().select_related("member", "season", "batch"):
        assert payment.batch
        found[payment.member.member_number][payment.batch.number] = payment
    return found


# A member's standing and letter.


def despite_benefit(standing: Standing) -> bool | None:
    award = Award.objects.filter(pk=standing.award_id or 0).first()
    return award.despite_benefit if award else None


def despite_inactive(standing: Standing) -> bool | None:
    award = Award.objects.filter(pk=standing.award_id or 0).first()
    return award.despite_inactive if award else None


def is_of_a_stay(letter: Letter) -> bool:
    return letter.service == Service.RESORT


def price_in_dirhams(price: Decimal) -> str:
    return in_dirhams(price)


# The words of a status column, which used to have a table of their own.


def stored_statuses(widget: StatusWidget) -> dict[str, bool]:
    return {key: meaning == YES for key, meaning in widget.said.of(STATUS).items()}


def learnt_statuses(widget: StatusWidget) -> dict[str, bool]:
    learnt = widget.said.learnt.items()
    return {key: meaning == YES for (field, key), meaning in learnt if field == STATUS}


def remember_statuses(widget: StatusWidget) -> None:
    widget.said.remember()


# The bundle's events, and the verifier's replay of them.


def note_promotion(other_service: OtherService, entry: Event | TrailEntry, pseudonym: str) -> None:
    other_service.held.add((pseudonym, int(entry.key)))


def amount_faults(ledger: replay.Ledger, event: replay.Row) -> replay.Faults:
    if Fraction(event["amount"]) != Fraction(ledger.amount or 0):
        yield f"{event['member']} is paid {event['amount']}, but the amount is {ledger.amount}"


def price_faults(ledger: replay.Stays, event: replay.Row) -> replay.Faults:
    member, award = event["member"], ledger.awards.get(event["member"])
    if award and Fraction(event["amount"]) != Fraction(award["price"] or 0):
        yield f"{member} paid {event['amount']}, but the price is {award['price'] or 'none'}"


def paid_already(ledger: replay.Ledger, member: str) -> bool:
    return bool(ledger.money(member, ("sent", "paid", "unknown")))


def price_paid_already(ledger: replay.Stays, member: str) -> bool:
    """A price that was refunded does not count."""
    return ledger.received(member) > 0 or bool(ledger.money(member, ("unknown",)))


def years_of(season: Season) -> set[int]:
    """Its year, and those under which the trail knew it before its year was corrected."""
    return {int(key) for key in SeasonTrail(season).keys}
