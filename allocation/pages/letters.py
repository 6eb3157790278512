"""A decision letter or a voucher, the same for its member and for staff who print it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import segno
from django.conf import settings
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from allocation.models import Decision, Season
from allocation.pages.services import PAGES
from allocation.results.standing import Standing, standing_in, standings_of
from allocation.wording.headlines import headline, headline_today
from allocation.wording.letter_codes import code_of
from allocation.wording.news import news_of, what_to_tell, whole_story
from members.accounts.language import languages_of
from members.models import Member
from members.register.foundation import year_label

Sheet = tuple[str, str]  # a language, and the letter in it


def letter_context(request: HttpRequest, standing: Standing, member: Member) -> dict[str, Any]:
    """The variables of `shared/letter.html`, in the active language. It needs a decision."""
    return letter_facts(request, standing) | letter_words(standing, member)


def letter_facts(request: HttpRequest | None, standing: Standing) -> dict[str, Any]:
    """The variables that are the same in every language. The worker has no request."""
    site = request.build_absolute_uri("/").removesuffix("/") if request else settings.SITE_URL
    code, address = code_of(standing), site + reverse("portal:check")
    # Any mask scans, and trying all eight would take most of the time for a pile of letters.
    picture = segno.make(f"{address}?code={code}", error="m", mask=2)
    decisions = Decision.objects.select_related("run").defer("run__frozen_weeks")
    return {
        "standing": standing,
        "decision": decisions.get(pk=standing.decision_id or 0),
        "own_page": site + reverse("portal:season", args=[standing.key]),
        "today": timezone.localdate(),
        "code": code,
        "address": address,
        "qr": picture.svg_inline(omitsize=True, border=2),
    }


def letter_words(standing: Standing, member: Member) -> dict[str, Any]:
    return {
        "member": member,
        "name": member.local_name,
        "season_label": year_label(standing.year, standing.programme),
        "headline": headline_today(standing),
        "all_news": news_of(standing, member),
        **PAGES[standing.deciding].letter(standing, member),
    }


def letter_sheets(
    request: HttpRequest | None,
    standing: Standing,
    member: Member,
    untold: Callable[[], list[str]] | None = None,
) -> list[Sheet]:
    """The `sheets` of `paper/letters.html`: the letter in each language that the member reads.

    `untold` words what the member has yet to be told, in the active language. With it, a member
    who has no decision, as after a retraction, gets a plain letter.
    """
    if not (standing.decision_id or untold):
        return []
    facts = letter_facts(request, standing) if standing.decision_id else None
    sheets = []
    for language in languages_of(member.language):
        with translation.override(language):
            paragraphs = untold() if untold else []
            if facts:
                sheet = _decision_letter(facts, standing, member, paragraphs)
            else:
                sheet = _plain_letter(standing, member, paragraphs)
        sheets.append((language, sheet))
    return sheets


def result_sheets(
    season: Season, member: Member, request: HttpRequest | None = None
) -> list[Sheet]:
    """A letter gives the published result as it stands today, whichever run a list showed."""
    return letter_sheets(request, standing_in(standings_of(member), season.key), member)


def news_sheets(season: Season, member: Member, request: HttpRequest | None = None) -> list[Sheet]:
    """The letter that gives a member the news which they have yet to be told."""
    standing = standing_in(standings_of(member), season.key)
    return letter_sheets(request, standing, member, partial(what_to_tell, member, season.key))


def _decision_letter(
    facts: dict[str, Any], standing: Standing, member: Member, untold: list[str]
) -> str:
    """The letter has the result already, so it adds only the rest, such as an appeal's answer."""
    result = whole_story(standing, member) if untold else []
    more = [paragraph for paragraph in untold if paragraph not in result]
    variables = facts | letter_words(standing, member) | {"more": more}
    return render_to_string("shared/letter.html", variables)


def _plain_letter(standing: Standing, member: Member, untold: list[str]) -> str:
    title = headline(standing, brief=True).title
    # An answer or a removed wish comes first, and is why we write. So is a file to mend.
    if untold[:1] != [title] or (standing.file and standing.file.due_by):
        title = _("We have news for you")
    paragraphs = [paragraph for paragraph in untold if paragraph != title]
    label = year_label(standing.year, standing.programme)
    variables = {"member": member, "year": label, "title": title, "paragraphs": paragraphs}
    return render_to_string("paper/news_letter.html", variables)
