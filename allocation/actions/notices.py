from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils import timezone

from allocation.models import Award, Call, MailOutage, Notice, Season
from allocation.models.seal import SealMail
from members.base import bulk
from members.base.roles import Actor, require
from members.models import AccountMail, Member
from members.register.channels import channel_for

COLUMNS = ("member", "season", "about", "kind", "channel", "created_at")


def notify(*, members: QuerySet[Member], kind: str, season: Season, about: int) -> None:
    """Owe a mail or a text to each of these who can get one, in the caller's transaction."""
    found = members.exclude(email="", phone="").order_by().values_list("pk", "email", "phone")
    _owe(kind, [(pk, season.pk, about, email, phone) for pk, email, phone in found])


def notify_one(*, member: int, kind: str, season: Season, about: int) -> None:
    """The same for one member, by id."""
    notify(members=Member.objects.filter(pk=member), kind=kind, season=season, about=about)


def notify_holders(*, awards: QuerySet[Award], kind: str) -> None:
    """Owe each holder a mail or a text about their own award."""
    _owe(kind, list(awards.values_list("member", "season", "pk", "member__email", "member__phone")))


def _owe(kind: str, found: list[tuple[int, int, int, str, str]]) -> None:
    now = timezone.now()
    rows = (
        (*ids, str(kind), channel, now)
        for *ids, email, phone in sorted(found)  # they are sent in this order, on any database
        if (channel := channel_for(email, phone))
    )
    bulk.insert(Notice, COLUMNS, rows)


def owe_calls(*, members: Iterable[int], kind: str, season: Season) -> None:
    """These members, by id, must act on their news. Call it before the notice is written."""
    ids, now = sorted(set(members)), timezone.now()
    drop_calls(members=ids, season=season.pk)
    rows = ((member, season.pk, str(kind), now) for member in ids)
    bulk.insert(Call, ("member", "season", "kind", "since"), rows)


def drop_calls(*, members: Iterable[int], season: int) -> None:
    """These members have had their news, or no longer need it. Both are given by id."""
    ids = list(members)
    for start in range(0, len(ids), 500):
        Call.objects.filter(member__in=ids[start : start + 500], season=season).delete()


def retry_mail(*, actor: Actor) -> None:
    """Try now, the failed ones too. What was sent stays sent."""
    require(actor, "allocation.change_notice")
    MailOutage.objects.all().delete()
    for model in (Notice, AccountMail, SealMail):
        # One that waits with no error is in a worker's hands at this moment.
        put_off = model.objects.filter(state=Notice.State.PENDING).exclude(error="")
        put_off.update(not_before=timezone.now())
        model.objects.filter(state=Notice.State.FAILED).update(state="pending", attempts=0)
