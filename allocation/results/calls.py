"""Who has news to act on, and is not known to have had it."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from allocation.models import Call, Notice, Season

MAIL_PATIENCE = timedelta(days=1)  # how long an e-mail may wait in the queue before staff call


def to_call(season: Season) -> QuerySet[Call]:
    """An e-mail that went out, or is about to, spares a call. A text message does not."""
    on_its_way = Q(
        state=Notice.State.PENDING, error="", created_at__gt=timezone.now() - MAIL_PATIENCE
    )
    mailed = Notice.objects.filter(
        Q(state=Notice.State.SENT) | on_its_way,
        member=OuterRef("member"),
        season=OuterRef("season"),
        channel=Notice.Channel.MAIL,
        created_at__gte=OuterRef("since"),
    ).exclude(kind__in=(Notice.Kind.RECEIPT, Notice.Kind.APPEAL))  # These two do not give the news.
    return Call.objects.filter(~Exists(mailed), season=season)
