"""The status page: one season's headline, and the way to the others."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from allocation.actions.notices import drop_calls
from allocation.pages.member.money import note_opened
from allocation.pages.services import PAGES
from allocation.results import award_life as life
from allocation.results.calendar import current_of
from allocation.results.standing import Standing, State, standing_in, standings_of
from allocation.wording.headlines import headline, obstacle, when
from allocation.wording.news import news_of
from members.accounts.guards import member_required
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


def _status(
    request: HttpRequest, member: Member, shown: Standing, standings: list[Standing]
) -> HttpResponse:
    note_opened(request, shown)
    if shown.unread and request.method == "GET":
        drop_calls(members=[member.pk], season=shown.season_id)
    others = [s for s in standings if s is not shown]
    context = {
        "member": member,
        "standing": shown,
        "headline": headline(shown),
        "all_news": news_of(shown, member),
        "may_appeal": shown.may_appeal(standings),
        "invitations": [(s.year, until(s.closes)) for s in others if s.state == State.OPEN],
        "others": [(s.year, headline(s, brief=True).title) for s in others if s.sent],
    }
    if shown.holds_award:
        situation, actor = shown.situation(member, standings), actor_of(request)
        context["may_give_up"] = life.way_to_give_up(situation, actor).is_open(situation, actor)
        context["may_accept"] = life.ACCEPT.is_open(situation, actor)
        if life.WAIT_FOR_BETTER.is_open(situation, actor):
            context["could_move"] = shown.stay
    context |= PAGES[shown.deciding].status(shown, member, shown.superseded(standings))
    if recently_reset(member):
        context["reset_at"] = member.reset_at
    if shown.state in (State.OPEN, State.RECEIVED, State.RETRACTED, State.WAITING):
        context["obstacle"] = obstacle(shown, member)
    if shown.service and shown.sent and not shown.scored:
        context["receipt"] = {"service": Service(shown.service).label, "time": when(shown.sent)}
    return render(request, "portal/status.html", context)
