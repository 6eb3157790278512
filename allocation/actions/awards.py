"""After publication: an award ends, and its subsidy number passes on."""

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.actions.lines import leave_line
from allocation.actions.notices import notify
from allocation.models import Award, Notice, Run
from allocation.results.lines import next_in_line
from members.models import Benefit, Member, Service, Subject, Verb
from members.refusal import Refusal, required_reason
from members.roles import Actor, actor_name, require
from members.trail import Change, difference, exclusive, record


def give_up_award(*, award: Award, actor: Actor, reason: str = "") -> Award | None:
    """By its holder, or by staff for them. Returns the next member's award, if anyone waits."""
    if actor is None or award.member.user_id != actor.pk:
        require(actor, "allocation.give_up_award")
    return _end(award, Award.Status.GIVEN_UP, reason.strip(), actor)


def revoke_award(*, award: Award, reason: str, actor: Actor) -> Award | None:
    require(actor, "allocation.revoke_award")
    return _end(award, Award.Status.REVOKED, required_reason(reason), actor)


def fill_vacancies(*, run: Run, actor: Actor) -> list[Award]:
    """Hand out subsidies that nobody holds, now that someone may be waiting."""
    with exclusive():
        held = run.awards.filter(status=Award.Status.HELD)
        taken = set(held.values_list("subsidy_number", flat=True))
        last_category = dict(run.awards.order_by("pk").values_list("subsidy_number", "category"))
        awards = []
        for number in (n for n in range(1, run.rules.subsidies + 1) if n not in taken):
            if not (award := _pass_on(run, number, last_category.get(number), actor)):
                break
            awards.append(award)
        return awards


def _end(award: Award, status: str, reason: str, actor: Actor) -> Award | None:
    with exclusive():
        award.refresh_from_db()
        if award.status != Award.Status.HELD:
            raise Refusal(_("This award has already ended."))
        award.status, award.end_reason = status, reason
        award.ended_at, award.ended_by = timezone.now(), actor_name(actor)
        award.save()
        award.member.benefits.filter(year=award.season.year, awarded=True).delete()
        changes = difference(
            {"status": Award.Status.HELD}, {"status": status, "reason": reason or None}
        )
        record(actor, _change(award, Verb(status), changes))
        return _pass_on(award.run, award.subsidy_number, award.category, actor)


def _pass_on(run: Run, number: int, category: str | None, actor: Actor) -> Award | None:
    place = next_in_line(run, category)
    if place is None:
        return None
    member = place.decision.member
    award = run.awards.create(
        season=run.season,
        member=member,
        category=place.category,
        subsidy_number=number,
        promoted=True,
    )
    Benefit.objects.create(
        member=member, year=run.rules.year, service=Service.SUBSIDY, awarded=True
    )
    changes = difference({"place": place.place}, {"subsidy_number": number})
    leave_line(place)
    record(actor, _change(award, Verb.PROMOTED, changes))
    promoted = Member.objects.filter(pk=member.pk)
    notify(members=promoted, kind=Notice.Kind.PROMOTION, season=run.season, about=award.pk)
    return award


def _change(award: Award, verb: str, changes: dict[str, tuple[object, object]]) -> Change:
    number, year = award.member.member_number, award.season.year
    return Change(Subject.AWARD, verb, str(award.subsidy_number), number, year, changes)
