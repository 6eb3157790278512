"""A member changes their own e-mail or phone, and proves that the new one is theirs."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.crypto import constant_time_compare, get_random_string, salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from members.actions import limits
from members.actions.notify import tell_at
from members.base.refusal import Refusal
from members.base.text import fold
from members.models import AccountMail, ContactChange, Member
from members.register.channels import channel_to, mail_leaves
from members.trail.chain import exclusive, record
from members.trail.types.register import MEMBER_CHANGED

Kind = AccountMail.Kind
CODE_LIFE = timedelta(hours=1)
CODES_A_DAY = 5  # each may cost a text, and go to a stranger
MOST_GUESSES = 5


def may_change_email() -> bool:
    return mail_leaves() or bool(settings.DEMO)


def pending_change(member: Member) -> ContactChange | None:
    alive = ContactChange.objects.filter(expires_at__gt=timezone.now(), attempts__lt=MOST_GUESSES)
    return alive.filter(member=member).first()


def code_of(change: ContactChange) -> str:
    digest = salted_hmac("contact", f"{change.nonce} {change.value}", algorithm="sha256")
    return f"{int(digest.hexdigest(), 16) % 10**6:06d}"


def ask_contact_change(*, member: Member, field: str, value: str, actor: User) -> bool:
    """Whether a code was sent. A phone that no text can reach is changed at once.

    The caller has checked the password, and that the value is an address or a number.
    """
    with exclusive():
        member = _own(member, actor)
        if value == getattr(member, field):
            raise Refusal(_("Your record already has this."))
        if field == "email" and not may_change_email():
            raise Refusal(
                _("This site sends no e-mail. Ask the foundation to change your address.")
            )
        limits.count(limits.Limit(f"contact {member.pk}", CODES_A_DAY, minutes=24 * 60))
        ContactChange.objects.filter(member=member).delete()
        if not channel_to(value):
            _change(member, field, value, actor)
            return False
        secret = {"nonce": get_random_string(32), "expires_at": timezone.now() + CODE_LIFE}
        ContactChange.objects.create(member=member, field=field, value=value, **secret)
        tell_at(member, Kind.CONFIRM, [value], get_language())
    return True


def confirm_contact_change(*, member: Member, code: str, actor: User) -> None:
    with exclusive():
        member = _own(member, actor)
        if (change := pending_change(member)) is None:
            raise Refusal(_("This code is wrong, used or expired. Ask for a new one."))
        if constant_time_compare(fold(code), code_of(change)):
            _change(member, change.field, change.value, actor)
            change.delete()
            return
        change.attempts += 1
        change.save()
    # Outside the transaction, which would take the count back.
    if change.attempts >= MOST_GUESSES:
        raise Refusal(_("This code is wrong, used or expired. Ask for a new one."))
    raise Refusal(_("That is not the code that we sent."))


def _own(member: Member, actor: User) -> Member:
    if (own := Member.objects.filter(pk=member.pk, user=actor).first()) is None:
        raise PermissionDenied
    return own


def _change(member: Member, field: str, value: str, actor: User) -> None:
    old = getattr(member, field)
    kind = Kind.EMAIL if field == "email" else Kind.PHONE
    tell_at(member, kind, [old, member.email or member.phone])
    Member.objects.filter(pk=member.pk).update(**{field: value})
    changes = {field: (old, value)}
    record(actor, MEMBER_CHANGED(changes, member=member))
