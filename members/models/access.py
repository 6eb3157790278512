"""First access, sign-in attempts, and mail that waits for the worker."""

from django.conf import settings
from django.db import models
from django.db.models.signals import pre_save
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from members.accounts.names import refuse_reserved_name
from members.models.register import Member

__all__ = ["AccessCode", "AccountMail", "Outgoing", "OwnRecord", "Tally"]

# A signal, because `createsuperuser` and `loaddata` make users without passing through an action.
pre_save.connect(refuse_reserved_name, sender=settings.AUTH_USER_MODEL)


class AccessCode(models.Model):
    """Lets one member choose a password, once. The code itself is never stored."""

    digest = models.CharField(max_length=64, primary_key=True)
    member = models.ForeignKey(Member, models.CASCADE, related_name="access_codes")
    # Empty for a code that staff handed out. A mailed one ends when the member's address changes.
    mailed_to = models.EmailField(blank=True)
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.member_id}"


class OwnRecord(models.Model):
    """The member record of someone on the staff. Their staff account cannot act on it."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="own_record"
    )
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.member_id}"


class Tally(models.Model):
    """Recent attempts of one kind. The key is a digest, so it holds no number or address."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.IntegerField(default=0)
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.count)


class Outgoing(models.Model):
    """A mail to send. Its words are chosen when it is sent, from what is true then."""

    class State(models.TextChoices):
        PENDING = "pending", _("Pending")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")
        DROPPED = "dropped", _("No longer needed")

    created_at = models.DateTimeField(_("time"), default=timezone.now)
    state = models.CharField(
        _("state"), max_length=10, choices=State, default="pending", db_default="pending"
    )
    attempts = models.PositiveIntegerField(_("attempts"), default=0, db_default=0)
    # Set while a worker holds the mail, and after a refusal that may pass.
    not_before = models.DateTimeField(_("next attempt"), null=True)
    error = models.TextField(_("cause"), blank=True, db_default="")
    sent_at = models.DateTimeField(_("sent at"), null=True)

    class Meta:
        abstract = True


class AccountMail(Outgoing):
    class Kind(models.TextChoices):
        LINK = "link", _("Link that the member asked for")
        INVITATION = "invitation", _("Link sent by staff")
        CODE = "code", _("Staff issued a code")
        RESET = "reset", _("Password reset by staff")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    # As typed. Only the worker looks it up, so the page does the same work for any number.
    member_number = models.CharField(_("member number"), max_length=40)
    language = models.CharField(max_length=10, blank=True, db_default="")
    # Set for a warning to an address that the member's record no longer has.
    former_address = models.CharField(max_length=254, blank=True, default="", db_default="")

    class Meta:
        default_permissions = ()
        verbose_name = _("account mail")
        verbose_name_plural = _("account mail")
        indexes = (models.Index(name="account_mail_by_state", fields=("state", "kind", "id")),)

    def __str__(self) -> str:
        return f"#{self.pk}"
