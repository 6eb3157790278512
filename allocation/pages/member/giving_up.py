from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from allocation.actions.awards import ask_to_give_up, give_up_award
from allocation.models import Award
from allocation.results import award_life as life
from allocation.results.standing import State, standing_in, standings_of
from allocation.wording.services import WORDING
from members.accounts.guards import member_required
from members.admin.pages import actor_of
from members.base.refusal import Refusal, refuse_if
from members.base.season_keys import SeasonKey
from members.models import Member


@member_required
def give_up(request: HttpRequest, member: Member, year: SeasonKey) -> HttpResponse:
    standing = standing_in(standings_of(member), year)
    if standing.state == State.GIVEN_UP:  # a second tap
        return redirect("portal:season", year)
    if standing.award_id is None or not standing.holds_award:
        messages.warning(request, WORDING[standing.deciding].holds_nothing)
        return redirect("portal:season", year)
    award, actor = Award.objects.get(pk=standing.award_id, member=member), actor_of(request)
    situation = life.Situation(award)
    way = life.way_to_give_up(situation, actor)
    waits = way is life.ASK_TO_GIVE_UP
    try:
        if request.method != "POST":
            refuse_if(way.blockers(situation, actor))
            return render(request, "portal/give_up.html", {"standing": standing, "waits": waits})
        if waits or "keep" in request.POST:
            ask_to_give_up(award=award, asked="keep" not in request.POST, actor=actor)
        else:
            give_up_award(award=award, actor=actor)
    except Refusal as refusal:
        messages.warning(request, str(refusal))
    return redirect("portal:season", year)
