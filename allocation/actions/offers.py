"""An award as an offer: reached, then accepted, declined or lapsed. Declining is giving up."""

from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext_lazy

from allocation.actions import ledger
from allocation.actions.ledger.awards import award_change
from allocation.actions.ledger.money import Settlement
from allocation.actions.notices import notify_holders
from allocation.models import Award, Notice
from allocation.results import award_life as life
from allocation.results.holders import open_offers
from members.base.roles import Actor
from members.models import Verb
from members.trail.chain import difference, exclusive, record

REMINDER = timedelta(days=2)  # before the end, or half-way through a shorter offer
AT_A_TIME = 500  # in one transaction, so that members are never kept waiting for long


class Way(models.TextChoices):
    NOTICE = "notice", gettext_lazy("A notice went out")
    OPENED = "opened", gettext_lazy("They opened their result")
    CALL = "call", gettext_lazy("Staff spoke to them")


def accept_award(*, award: Award, actor: Actor) -> None:
    """By its holder, or by staff for an answer given at the desk. Safe to do twice."""
    life.ACCEPT.require(award, actor)
    now = timezone.now()  # before the lock: queueing must not make anyone late
    with exclusive():
        award.refresh_from_db()
        if life.state_of(award) == life.ACCEPT.target:
            return
        life.ACCEPT.check(award, actor, now=now)
        ledger.amend(Award.objects.filter(pk=award.pk), accepted_at=now)
        record(actor, award_change(award, Verb.ACCEPTED, {}))
        award.refresh_from_db()


def note_reached(*, award: Award, way: str, actor: Actor) -> None:
    """Start the offer's days, unless they have started."""
    life.REACH.require(award, actor)
    with exclusive():
        _reach(award, timezone.now(), way, actor)
        award.refresh_from_db()


def follow_up_offers() -> None:
    """The worker's round. Each step looks again under the lock, so two may run at once."""
    for find, act in ((_notified, _note_notices), (_to_remind, _remind), (_overdue, _lapse)):
        if find().exists():  # asking takes no write lock
            with exclusive():
                found = find().select_related("member", "season").prefetch_related("run")
                act(list(found[:AT_A_TIME]))


def _reach(award: Award, at: datetime, way: str, actor: Actor) -> None:
    answer_by = at + timedelta(days=award.season.offer_days or 0)
    unreached = open_offers().filter(pk=award.pk, reached_at=None)
    if ledger.amend(unreached, reached_at=at, answer_by=answer_by):
        changes = difference({}, {"way": way, "answer_by": answer_by.replace(microsecond=0)})
        record(actor, award_change(award, Verb.REACHED, changes))


def _notified() -> QuerySet[Any]:
    about = Q(kind=Notice.Kind.PUBLICATION, about=OuterRef("run"))
    about |= Q(kind=Notice.Kind.PROMOTION, about=OuterRef("pk"))
    sent = Notice.objects.filter(
        about, member=OuterRef("member"), sent_at__gte=OuterRef("created_at")
    )
    first = Subquery(sent.order_by("sent_at").values("sent_at")[:1])
    return open_offers().filter(reached_at=None).annotate(sent=first).filter(sent__isnull=False)


def _note_notices(awards: list[Any]) -> None:
    for award in awards:
        _reach(award, award.sent, Way.NOTICE, None)


def _to_remind() -> QuerySet[Award]:
    now, due = timezone.now(), Q(pk=0)
    waiting = open_offers().filter(reminded=False, answer_by__gt=now)
    for days in waiting.values_list("season__offer_days", flat=True).distinct():
        ahead = min(REMINDER, timedelta(days=days or 0) / 2)
        due |= Q(season__offer_days=days, answer_by__lte=now + ahead)
    return waiting.filter(due)


def _remind(awards: list[Award]) -> None:
    same = Award.objects.filter(pk__in=[award.pk for award in awards])
    ledger.amend(same, reminded=True)
    notify_holders(awards=same, kind=Notice.Kind.REMINDER)


def _overdue() -> QuerySet[Award]:
    return life.LAPSE.among(Award.objects.all()).order_by("answer_by", "pk")


def _lapse(awards: list[Award]) -> None:
    for award in awards:
        ledger.amend(Award.objects.filter(pk=award.pk), lapsed=True)
        ledger.end(award, Award.Status.GIVEN_UP, "", None, Settlement.OWED)
    ledger.settle(None)
