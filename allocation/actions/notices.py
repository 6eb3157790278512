from django.db.models import QuerySet
from django.utils import timezone

from allocation.models import Award, MailOutage, Notice, Season
from members import bulk
from members.models import AccountMail, Member
from members.roles import Actor, require


def notify(*, members: QuerySet[Member], kind: str, season: Season, about: int) -> None:
    """Owe a mail to each of these members who has an address, in the caller's transaction."""
    now = timezone.now()
    ids = list(members.exclude(email="").order_by().values_list("pk", flat=True))
    bulk.insert(
        Notice,
        ("member", "season", "kind", "about", "created_at"),
        ((member_id, season.pk, str(kind), about, now) for member_id in ids),
    )


def notify_holders(*, awards: QuerySet[Award], kind: str) -> None:
    """Owe each holder a mail about their own award."""
    now = timezone.now()
    rows = list(awards.exclude(member__email="").values_list("member", "season", "pk"))
    bulk.insert(
        Notice,
        ("member", "season", "about", "kind", "created_at"),
        ((*row, str(kind), now) for row in rows),
    )


def retry_mail(*, actor: Actor) -> None:
    """Try now, the failed ones too. What was sent stays sent."""
    require(actor, "allocation.change_notice")
    MailOutage.objects.all().delete()
    for model in (Notice, AccountMail):
        model.objects.filter(state=Notice.State.FAILED).update(state="pending", attempts=0)
