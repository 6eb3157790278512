"""A decision letter or a voucher, the same for its member and for staff who print it."""

from typing import Any

import segno
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from allocation.models import Decision
from allocation.pages.services import PAGES
from allocation.results.standing import Standing
from allocation.wording.headlines import headline
from allocation.wording.letter_codes import code_of
from allocation.wording.news import news_of
from members.models import Member


def letter_context(request: HttpRequest, standing: Standing, member: Member) -> dict[str, Any]:
    """The variables of `shared/letter.html`, in the active language. It needs a decision."""
    return letter_facts(request, standing) | letter_words(standing, member)


def letter_facts(request: HttpRequest, standing: Standing) -> dict[str, Any]:
    """The variables that are the same in every language."""
    code, address = code_of(standing), request.build_absolute_uri(reverse("portal:check"))
    # Any mask scans, and trying all eight would take most of the time for a pile of letters.
    picture = segno.make(f"{address}?code={code}", error="m", mask=2)
    decisions = Decision.objects.select_related("run").defer("run__frozen_weeks")
    return {
        "standing": standing,
        "decision": decisions.get(pk=standing.decision_id or 0),
        "own_page": request.build_absolute_uri(reverse("portal:season", args=[standing.key])),
        "today": timezone.localdate(),
        "code": code,
        "address": address,
        "qr": picture.svg_inline(omitsize=True, border=2),
    }


def letter_words(standing: Standing, member: Member) -> dict[str, Any]:
    return {
        "name": member.name,
        "headline": headline(standing),
        "all_news": news_of(standing, member),
        **PAGES[standing.deciding].letter(standing, member),
    }
