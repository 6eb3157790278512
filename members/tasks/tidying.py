from django.contrib.sessions.models import Session
from django.utils import timezone

from members.jobs.registry import chore
from members.models import AccessCode, AccountMail, Tally


@chore
def forget_what_has_expired() -> None:
    now = timezone.now()
    for expired in (
        AccessCode.objects.filter(expires_at__lt=now),
        Tally.objects.filter(expires_at__lt=now),
        Session.objects.filter(expire_date__lt=now),
        AccountMail.objects.filter(state=AccountMail.State.DROPPED),
    ):
        if expired.exists():  # asking takes no write lock
            expired.delete()
