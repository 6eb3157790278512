"""The status page: one season's headline, and the way to the others."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from allocation.actions.news import note_page_opened
from allocation.models import Reason, Season
from allocation.pages.member.ahead import ready_for_opening
from allocation.pages.member.answering import file_summary
from allocation.pages.member.choosing import services_to_ask
from allocation.pages.member.desk import (
    acting_for,
    as_its_holder,
    member_or_staff,
)
from allocation.pages.member.money import is_opening, note_opened
from allocation.pages.member.overview import has_overview, overview
from allocation.pages.services import PAGES
from allocation.results import award_life as life
from allocation.results.calendar import current_of
from allocation.results.service_names import service_name
from allocation.results.standing import Standing, State, standing_in, standings_of
from allocation.wording.headlines import headline, headline_today, obstacle, when
from allocation.wording.news import news_of, untold_beside_the_result
from members.actions.resets import reset_to_warn_of
from members.admin.pages import actor_of
from members.base.formats import until
from members.base.season_keys import SUMMER, SeasonKey
from members.models import Member
from members.models.programme import programme_name
from members.register.foundation import year_label

# In these states, the page warns of anything that would keep the member from being selected.
_STILL_HOPING = (State.OPEN, State.RECEIVED, State.RETRACTED, State.WAITING)


@require_safe
@member_or_staff
def home(request: HttpRequest, member: Member) -> HttpResponse:
    standings = standings_of(member)
    if not standings:
        return render(request, "portal/no_season.html", {"member": member})
    if has_overview(standings):
        context = {"member": member, "reset_at": _reset_at(member)}
        context["ahead"] = ready_for_opening(request, standings)
        return render(request, "portal/overview.html", context | overview(member, standings))
    shown = current_of(s for s in standings if s.sent) or current_of(standings) or standings[0]
    return _status(request, member, shown, standings)


@require_safe
@member_or_staff
def season(request: HttpRequest, member: Member, year: SeasonKey) -> HttpResponse:
    standings = standings_of(member)
    return _status(request, member, standing_in(standings, year), standings)


def _status(
    request: HttpRequest, member: Member, shown: Standing, standings: list[Standing]
) -> HttpResponse:
    note_opened(request, shown)
    all_news = [*untold_beside_the_result(shown), *news_of(shown, member)]
    if is_opening(request):
        note_page_opened(story=shown.untold_story_id, call=shown.call_id)
    others = [s for s in standings if s is not shown and s.programme == shown.programme]
    # They share one programme, whose name is read once and not for each season.
    names = {shown.programme: programme_name(shown.programme)} if others else {}
    labelled = [(s, year_label(s.year, s.programme, names)) for s in others]
    final = shown.superseded(standings)
    has_receipt = bool(shown.sealed if shown.decided else shown.sent)
    context = {
        "member": member,
        "standing": shown,
        "year": shown.key,
        "headline": headline_today(shown, standings),
        "all_news": all_news,
        "summary": file_summary(shown, member),
        "obstacle": obstacle(shown, member) if shown.state in _STILL_HOPING else "",
        "sent": when(shown.sent) if shown.sent else "",
        "service": service_name(shown.service, shown.programme) if shown.service else "",
        "has_receipt": has_receipt and not acting_for(request),
        "fails_a_condition": shown.reason == Reason.CONDITION,
        "may_appeal": shown.may_appeal(standings),
        "reset_at": _reset_at(member),
        "ahead": ready_for_opening(request, standings),
        "has_overview": has_overview(standings),
        "may_change_service": _may_change_service(shown),
        "invitations": [
            (s.key, label, until(s.closes)) for s, label in labelled if s.state == State.OPEN
        ],
        "others": [
            (s.key, label, headline(s, brief=True).title) for s, label in labelled if s.sent
        ],
        **_award_choices(request, member, shown, standings),
        **PAGES[shown.deciding].status(shown, member, final),
    }
    return render(request, "portal/status.html", context)


def _reset_at(member: Member) -> str:
    moment = reset_to_warn_of(member)
    return when(moment) if moment else ""


def _may_change_service(shown: Standing) -> bool:
    if not (shown.is_open and shown.has_request):
        return False
    if shown.programme == SUMMER:
        return True
    season = Season.objects.get(pk=shown.season_id)
    return services_to_ask(season, shown.has_stays) != [shown.service]


def _award_choices(
    request: HttpRequest, member: Member, shown: Standing, standings: list[Standing]
) -> dict[str, object]:
    """What the member can do now with the award that they hold."""
    if not shown.holds_award:
        return {"may_give_up": False, "may_accept": False, "could_move": None}
    actual, actor = shown.situation(member, standings), actor_of(request)
    situation = as_its_holder(actual)
    return {
        "may_keep": shown.give_up_asked and life.KEEP.is_open(actual, actor),
        "may_give_up": life.way_to_give_up(situation, actor).is_open(situation, actor),
        "may_accept": life.ACCEPT.is_open(situation, actor),
        "could_move": shown.stay if life.WAIT_FOR_BETTER.is_open(situation, actor) else None,
    }
