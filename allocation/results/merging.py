"""Two records of one person: which request stands in each season, and what staff must settle."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from allocation.models import Appeal, Award, Payment, Place, Request, Run, Season
from allocation.models.appeal import fact_label
from allocation.models.payment import STANDING
from allocation.results.corrections import HISTORY, standing_corrections, value_in_register
from allocation.results.facts import category_labels, in_words
from allocation.results.holders import LEFT
from allocation.results.money.balances import balance_of
from allocation.results.policies import request_blockers
from allocation.results.services import RESULTS
from members.base.roles import Actor, may
from members.models import Benefit, Member
from members.register.duplicates import Duplicates, likely_duplicates
from members.register.foundation import year_label
from members.register.ledger import Correction
from members.trail.chain import ERASED
from members.trail.own_record import conflict, own_number


class Side:
    """One record's part in a season."""

    def __init__(self, request: Request) -> None:
        self.request, self.member, self.season = request, request.member, request.season
        self.number = self.member.member_number
        self.awards = self.member.awards.filter(season=self.season)
        self.held = self.awards.filter(status=Award.Status.HELD).first()
        standing = self.member.payments.filter(STANDING, season=self.season, amount__gte=0)
        latest = {payment.service: payment for payment in standing.order_by("pk")}
        # One payment for each balance on which money has moved, or may have.
        self.payments = [
            payment
            for payment in latest.values()
            if payment.status == Payment.Status.UNKNOWN or balance_of(payment).moved > 0
        ]
        in_time = self.season.opens <= request.submitted_at < self.season.closes
        self.counts = in_time and not request.withdrawn

    @cached_property
    def strength(self) -> tuple[Any, ...]:
        """An award outweighs a turn that was used up, and that outweighs a place in line."""
        places = Place.objects.filter(run__season=self.season, decision__member=self.member)
        place = places.values_list("place", flat=True).first()
        return (
            self.held is not None,
            any(not balance_of(payment).to_return for payment in self.payments),
            self.held is not None and self.held.accepted_at is not None,
            self.awards.filter(status__in=LEFT, readmitted=False).exists(),
            place is not None,
            -(place or 0),
            self.member.pins.filter(season=self.season).exists(),
            self.counts,
            not self.request.withdrawn,
            not self.request.exclusion_reason,
            -self.request.submitted_at.timestamp(),
        )


@dataclass(frozen=True)
class Clash:
    season: Season
    stays: Side
    goes: Side

    def double_payments(self) -> list[tuple[Payment, Payment]]:
        """The one that stands, then the other."""
        return [
            (own, other)
            for own in self.stays.payments
            for other in self.goes.payments
            if own.service == other.service
        ]


def clashes(keep: Member, drop: Member) -> list[Clash]:
    """The seasons in which both have a request. All else being equal, `keep`'s stands."""
    kept, found = {request.season_id: request for request in keep.requests.all()}, []
    for request in drop.requests.filter(season__in=list(kept)).order_by("season__year"):
        sides = Side(kept[request.season_id]), Side(request)
        found.append(Clash(request.season, *sorted(sides, key=lambda s: s.strength, reverse=True)))
    return found


def prevailing_corrections(one: Member, other: Member) -> list[Correction]:
    """Where the records differ on a fact that an appeal corrected, the latest correction stands."""
    latest = {each.fact: each for each in standing_corrections([one, other])}
    return [
        correction
        for fact, correction in latest.items()
        if fact not in HISTORY and value_in_register(one, fact) != value_in_register(other, fact)
    ]


def correction_notes(one: Member, other: Member) -> list[str]:
    """What a merge does about upheld appeals, whichever record is kept."""
    notes, labels = [], category_labels()
    message = _(
        "In the merged record, “%(fact)s” is “%(value)s”, as an appeal corrected it for %(member)s."
    )
    for each in prevailing_corrections(one, other):
        value = in_words(each.fact, each.corrected, labels)
        names = {"fact": fact_label(each.fact), "value": value, "member": each.member_number}
        notes.append(message % names)
    # The appeal was judged without the other record, whose benefit may be real. So that is kept.
    message = _(
        "An appeal showed that %(member)s had no benefit in %(year)s, but the other record has "
        "one. It counts in the merged record: delete it if it is wrong."
    )
    benefits = Benefit.objects.filter(member__in=(one, other))
    for each in standing_corrections([one, other]):
        years = benefits.filter(programme=each.programme).values_list("year", flat=True)
        for year in sorted(each.denied_years.intersection(years)):
            label = year_label(year, each.programme)
            notes.append(message % {"member": each.member_number, "year": label})
    return notes


def duplicates_in(run: Run) -> list[Duplicates]:
    """One applicant is enough: the other record may hold their history."""
    found = likely_duplicates()
    applicants = set(run.decisions.values_list("member", flat=True)) if found else set()
    return [pair for pair in found if applicants & {pair.first.pk, pair.second.pk}]


def merge_blockers(keep: Member, drop: Member, actor: Actor) -> list[str]:
    if keep.pk == drop.pk:
        return [_("Both numbers already belong to %(member)s.") % {"member": keep}]
    if own_number(actor) in (keep.member_number, drop.member_number):
        return [conflict()]
    if ERASED in (keep.name, drop.name):
        return [_("A member who was erased cannot be merged.")]
    causes = [
        cause % {"year": clash.season.label}
        for clash in clashes(keep, drop)
        for cause in _undecided(clash, actor)
    ]
    causes += _impossible_dates(keep, drop)
    appeals = Appeal.objects.filter(status=Appeal.Status.OPEN).values_list("season", "fact")
    message = _("%(year)s: both have an open appeal about the same fact. Answer one first.")
    twice = set(appeals.filter(member=keep)) & set(appeals.filter(member=drop))
    seasons = Season.objects.filter(pk__in={season for season, _fact in twice}).order_by("year")
    return causes + [message % {"year": season.label} for season in seasons]


def _impossible_dates(keep: Member, drop: Member) -> list[str]:
    """A corrected date of the other record may not fit the dates of the one that is kept."""
    corrections = prevailing_corrections(keep, drop)
    carried = {each.fact for each in corrections if each.member_number == drop.member_number}
    names = ("birth_date", "employment_date")
    born, employed = (getattr(drop if name in carried else keep, name) for name in names)
    message = _(
        "An appeal corrected a date of %(member)s, and with it the merged record would be employed "
        "before birth. Correct the other record's dates first."
    )
    return [] if employed > born else [message % {"member": drop}]


def _undecided(clash: Clash, actor: Actor) -> Iterator[str]:
    one, other = clash.stays, clash.goes
    if one.held and other.held:
        if not all(RESULTS[held.run.service].interchangeable for held in (one.held, other.held)):
            yield _(
                "%(year)s: both hold an award, and one is a stay. Ask the member which they keep, "
                "and record that the other is given up."
            )
        elif not may(actor, "allocation.revoke_award"):
            yield _("%(year)s: both hold a subsidy. Merging revokes one, so a director must do it.")
    if other.payments and Payment.Status.UNKNOWN in (
        payment.status for payment in (*one.payments, *other.payments)
    ):
        yield _("%(year)s: it is not known whether both were paid. Settle the unknown payments.")
    locked = any(request_blockers(clash.season, side.request.service) for side in (one, other))
    if locked or not (one.counts and other.counts):
        return
    if bool(one.request.exclusion_reason) != bool(other.request.exclusion_reason):
        yield _("%(year)s: one request is excluded. Readmit it, or exclude the other too.")
    elif one.request.service != other.request.service:
        yield _("%(year)s: the two requests ask for different services. Mark one as withdrawn.")
