"""The status page: one season's headline, and the way to the others."""

from collections.abc import Hashable
from dataclasses import replace
from datetime import date, datetime
from operator import attrgetter
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import floatformat
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from allocation.actions.notices import drop_calls
from allocation.pages.member.money import note_opened
from allocation.pages.member.status_score import score_values
from allocation.pages.services import PAGES
from allocation.results import award_life as life
from allocation.results.calendar import current_of
from allocation.results.standing import Standing, State, standing_in, standings_of
from allocation.wording.headline import Headline
from allocation.wording.headlines import headline, obstacle, when
from allocation.wording.news import news_of
from members.accounts.guards import member_required
from members.accounts.kept_pages import KeptPage
from members.actions.resets import recently_reset
from members.admin.pages import actor_of
from members.base.formats import until
from members.models import Member, Service


@require_safe
@member_required
def home(request: HttpRequest, member: Member) -> HttpResponse:
    standings = standings_of(member)
    if not standings:
        return render(request, "portal/no_season.html", {"member": member})
    shown = current_of(s for s in standings if s.sent) or current_of(standings) or standings[0]
    return _status(request, member, shown, standings)


@require_safe
@member_required
def season(request: HttpRequest, member: Member, year: int) -> HttpResponse:
    standings = standings_of(member)
    return _status(request, member, standing_in(standings, year), standings)


class _Stage(NamedTuple):
    """What the template reads of a `Standing`. Many members have the same."""

    state: State
    deciding: str
    is_open: bool
    has_request: bool
    wished: bool
    results_expected: date | None
    cancelled_at: datetime | None
    published: bool
    decided: bool
    scored: bool
    accepted: bool
    give_up_asked: bool


_STAGE_OF = attrgetter(*_Stage._fields)


def _status(
    request: HttpRequest, member: Member, shown: Standing, standings: list[Standing]
) -> HttpResponse:
    note_opened(request, shown)
    if shown.unread and request.method == "GET":
        drop_calls(members=[member.pk], season=shown.season_id)
    page = KeptPage(request, "portal/status.html")
    others = [s for s in standings if s is not shown]
    return page.render(
        year=str(shown.year),
        standing=_Stage(*_STAGE_OF(shown)),
        name=page.blank(member.name),
        number=page.blank(member.member_number),
        reset_at=page.blank(_reset_time(member)),
        invitations=tuple((s.year, until(s.closes)) for s in others if s.state == State.OPEN),
        others=tuple(_other_season(page, s) for s in others if s.sent),
        has_receipt=bool(shown.sealed if shown.decided else shown.sent),
        **_headline(page, member, shown, shown.superseded(standings)),
        **_choices(request, page, member, shown, standings),
        **score_values(page, shown),
    )


def _reset_time(member: Member) -> str:
    return when(member.reset_at) if member.reset_at and recently_reset(member) else ""


def _other_season(page: KeptPage, standing: Standing) -> tuple[str, str]:
    return page.blank(str(standing.year)), page.blank(headline(standing, brief=True).title)


def _headline(page: KeptPage, member: Member, shown: Standing, final: bool) -> dict[str, Hashable]:
    told = headline(shown)
    if final and shown.state == State.WAITING:
        told = Headline(told.title, _("This season is over, so its waiting list no longer moves."))
    values: dict[str, Hashable] = {
        "look": told.look,
        "title": page.blank(told.title),
        "text": page.blank(told.lead or told.text),
        "quote": page.blank(told.quote),
        "stay": tuple((label, page.blank(fact)) for label, fact in told.facts.items()),
        "all_news": tuple(
            replace(news, text=page.blank(news.text)) for news in news_of(shown, member)
        ),
    }
    if shown.holds_award and shown.amount:
        values["amount"] = page.blank(floatformat(shown.amount, "-2g"))
    if shown.state in (State.OPEN, State.RECEIVED, State.RETRACTED, State.WAITING):
        values["obstacle"] = obstacle(shown, member)
    if shown.service and shown.sent and not shown.scored:
        values["service"] = str(Service(shown.service).label)
        values["sent"] = page.blank(when(shown.sent))
    return values


def _choices(
    request: HttpRequest, page: KeptPage, member: Member, shown: Standing, standings: list[Standing]
) -> dict[str, Hashable]:
    """What the member can do now."""
    values: dict[str, Hashable] = {"may_appeal": shown.may_appeal(standings)}
    extras = PAGES[shown.deciding].status(shown, member, shown.superseded(standings))
    if shown.holds_award:
        situation, actor = shown.situation(member, standings), actor_of(request)
        values["may_give_up"] = life.way_to_give_up(situation, actor).is_open(situation, actor)
        values["may_accept"] = life.ACCEPT.is_open(situation, actor)
        values["award_id"] = page.blank(str(shown.award_id))
        if life.WAIT_FOR_BETTER.is_open(situation, actor):
            extras["could_move"] = shown.stay
    values["may_book"] = extras.pop("may_book", False)
    if any(extras.values()):
        extras["year"] = str(shown.year)
        cards = render_to_string("portal/stay_cards.html", extras, request)
        values["stay_cards"] = page.blank(cards)
    return values
