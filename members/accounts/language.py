"""A member's language: kept for their mail, and for their next visit on another phone."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.views import i18n

from members.accounts.guards import member_of
from members.models import Member


def languages_of(language: str) -> list[str]:
    """What to write in, given a member's stored language, which may be empty."""
    return [language] if language else list(settings.MEMBER_LANGUAGES)


def store_language(member: Member, language: str) -> None:
    if language != member.language and language in dict(settings.LANGUAGES):
        member.language = language
        member.save(update_fields=["language"])


def show_language(response: HttpResponse, language: str) -> None:
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.LANGUAGE_COOKIE_SECURE,
        httponly=settings.LANGUAGE_COOKIE_HTTPONLY,
        samesite="Lax",
    )


def settle_language(request: HttpRequest, response: HttpResponse, member: Member) -> None:
    """At sign-in: a choice made in this browser, or else the stored one, or else the browser's."""
    if member.language and settings.LANGUAGE_COOKIE_NAME not in request.COOKIES:
        show_language(response, member.language)
    else:
        store_language(member, request.LANGUAGE_CODE)


def switch_language(request: HttpRequest) -> HttpResponse:
    response = i18n.set_language(request)
    chosen = response.cookies.get(settings.LANGUAGE_COOKIE_NAME)
    if chosen and (member := member_of(request)):
        store_language(member, chosen.value)
    return response
