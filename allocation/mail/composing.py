"""A mail's words, chosen when it is sent. None means that it is no longer true or needed."""

from django.conf import settings
from django.core.mail import EmailMessage, EmailMultiAlternatives
from django.utils import timezone, translation
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from allocation.mail.notices import Words, words_of
from allocation.models import Notice
from allocation.results.headlines import when
from members.accounts.language import languages_of
from members.accounts.numbers import find_member
from members.actions.access import LINK_LIFE, code_expiry, digest_of, link_to, new_code
from members.models import AccountMail, Member


def compose(mail: Notice | AccountMail) -> EmailMessage | None:
    if isinstance(mail, Notice):
        return _notice(mail)
    warns = mail.kind in (AccountMail.Kind.CODE, AccountMail.Kind.RESET)
    return _warning(mail) if warns else _link(mail)


def _notice(notice: Notice) -> EmailMessage | None:
    member = notice.member
    words = words_of(notice) if member.email else None
    return _message(member, member.language, words) if words else None


def _warning(mail: AccountMail) -> EmailMessage | None:
    member = find_member(mail.member_number)
    if member is None or not (mail.former_address or member.email):
        return None

    def words() -> list[str]:
        if mail.kind == AccountMail.Kind.CODE:
            text = _("On %(time)s, staff issued a code that can replace your password.")
        else:
            text = _("On %(time)s, your password was replaced with the help of staff.")
        return [
            " · ".join((_("Summer Subsidies"), _("About your password"))),
            text % {"time": when(mail.created_at)},
            _("If you did not ask for this, tell a director of the foundation at once."),
        ]

    message = _message(member, member.language, words)
    message.to = [mail.former_address or member.email]
    return message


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
            link_to(code, translation.get_language()),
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
