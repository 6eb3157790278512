"""A mail's words, chosen when it is sent. None means that it is no longer true or needed."""

from collections.abc import Callable

from django.conf import settings
from django.core.mail import EmailMessage, EmailMultiAlternatives
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from allocation.models import Notice, Run
from allocation.results.headlines import headline, when
from allocation.results.standing import Standing, standing_in, standings_of
from members.accounts.language import languages_of
from members.accounts.numbers import find_member
from members.actions.access import LINK_LIFE, code_expiry, digest_of, link_to, new_code
from members.models import AccountMail, Member, Service

Words = Callable[[], list[str]]  # the subject, then paragraphs, in the active language


def compose(mail: Notice | AccountMail) -> EmailMessage | None:
    return _notice(mail) if isinstance(mail, Notice) else _link(mail)


def _notice(notice: Notice) -> EmailMessage | None:
    member = notice.member
    standing = standing_in(standings_of(member), notice.season.year)
    if not member.email or not _still_true(notice, standing):
        return None
    appeal = notice.kind == Notice.Kind.APPEAL
    path = reverse("portal:appeals") if appeal else reverse("portal:season", args=[standing.year])

    def words() -> list[str]:
        told = headline(standing)
        lines = [told.title, told.text]
        if appeal:
            answered = member.appeals.get(pk=notice.about)
            verdict = f"{answered.get_fact_display()} · {answered.get_status_display()}"
            lines = [_("Your appeal has been answered"), verdict, answered.answer]
        elif notice.kind == Notice.Kind.RECEIPT and standing.service and standing.sent:
            receipt = _("Service: %(service)s. Time of the request: %(time)s.")
            facts = {"service": Service(standing.service).label, "time": when(standing.sent)}
            lines = [_("Your request was received"), receipt % facts]
        # A subject shows on a locked phone, so it keeps the outcome to itself.
        subject = " · ".join((_("Summer Subsidies"), str(standing.year), _subjects()[notice.kind]))
        return [subject, *lines, _("Read more on your page:"), settings.SITE_URL + path]

    return _message(member, member.language, words)


def _subjects() -> dict[str, str]:
    return {
        Notice.Kind.RECEIPT: _("Your request was received"),
        Notice.Kind.PUBLICATION: _("Your result"),
        Notice.Kind.PROMOTION: _("Your result has changed"),
        Notice.Kind.RETRACTION: _("The results are being reviewed"),
        Notice.Kind.APPEAL: _("Your appeal has been answered"),
    }


def _still_true(notice: Notice, standing: Standing) -> bool:
    match notice.kind:
        case Notice.Kind.RECEIPT:
            later = notice.member.notices.filter(
                kind=notice.kind, about=notice.about, pk__gt=notice.pk
            )
            return standing.has_request and not later.exists()
        case Notice.Kind.PUBLICATION:
            return Run.objects.filter(pk=notice.about, status=Run.Status.PUBLISHED).exists()
        case Notice.Kind.PROMOTION:
            return standing.award_id == notice.about and standing.holds_award
        case Notice.Kind.RETRACTION:
            return not standing.published
    return True


def _link(mail: AccountMail) -> EmailMessage | None:
    member = find_member(mail.member_number)
    if member is None or not member.email:
        return None
    asked = mail.kind == AccountMail.Kind.LINK
    code, expiry = new_code(), timezone.now() + LINK_LIFE if asked else code_expiry()
    member.access_codes.create(digest=digest_of(code), mailed_to=member.email, expires_at=expiry)

    def words() -> list[str]:
        text = _("Open this link to choose a password. It works once, before %(time)s.")
        return [
            " · ".join((_("Summer Subsidies"), _("Choose a password"))),
            text % {"time": when(expiry)},
            link_to(code),
            _("If you did not ask for this, you can ignore it.") if asked else "",
        ]

    return _message(member, mail.language or member.language, words)


def _message(member: Member, language: str, words: Words) -> EmailMessage:
    """In each of the member's languages. The HTML part is there to set Arabic right to left."""
    subjects, lines = [], []
    for each in languages_of(language):
        with translation.override(each):
            subject, *paragraphs = words()
            direction = "rtl" if translation.get_language_bidi() else "ltr"
            greeting = _("Hello %(name)s,") % {"name": member.name}
        subjects.append(subject)
        lines += [(each, direction, text) for text in (greeting, *paragraphs) if text]
    body = "\n\n".join(text for _each, _direction, text in lines)
    message = EmailMultiAlternatives(" | ".join(subjects), body, to=[member.email])
    shown = ((each, direction, _linked(text)) for each, direction, text in lines)
    html = format_html_join("\n", '<p lang="{}" dir="{}">{}</p>', shown)
    message.attach_alternative(html, "text/html")
    message.extra_headers["Auto-Submitted"] = "auto-generated"
    return message


def _linked(text: str) -> str:
    ours = text.startswith(f"{settings.SITE_URL}/")
    return format_html('<a href="{0}" dir="ltr">{0}</a>', text) if ours else text
