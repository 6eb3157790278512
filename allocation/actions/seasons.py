from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Count, ProtectedError, Q
from django.utils.translation import gettext as _

from allocation.engine.seats import shares_from_headcount
from allocation.engine.validation import validate_rules
from allocation.models import CategoryShare, Season
from allocation.results.inputs import SETTINGS, engine_refusals, rules_of, shares_of
from allocation.results.policies import require_unlocked
from members.models import Category, Subject, Verb
from members.refusal import Refusal, validate
from members.roles import Actor, require
from members.trail import Change, difference, exclusive, record


def save_season(*, season: Season, shares: Mapping[str, Decimal], actor: Actor) -> Season:
    """Create or change a season together with its shares, given by category code."""
    require(actor, "allocation.change_season" if season.pk else "allocation.add_season")
    with exclusive():
        stored = Season.objects.filter(pk=season.pk).first() if season.pk else None
        before = _values(stored) if stored else {}
        if stored:
            require_unlocked(stored)
            if stored.year != season.year and (stored.requests.exists() or stored.runs.exists()):
                raise Refusal(_("The year cannot change once a season has requests or runs."))
        elif Season.objects.filter(year=season.year).exists():
            raise Refusal(_("There is already a %(year)s season.") % {"year": season.year})
        categories = {category.code: category for category in Category.objects.all()}
        if unknown := [code for code in shares if code not in categories]:
            message = _("Unknown category: %(unknown)s. The categories are: %(known)s.")
            known = ", ".join(categories) or _("none")
            raise Refusal(message % {"unknown": ", ".join(unknown), "known": known})
        season.opens = season.opens.replace(microsecond=0)
        season.closes = season.closes.replace(microsecond=0)
        validate(season)
        with engine_refusals():
            validate_rules(rules_of(season, shares))
        season.save()
        season.shares.all().delete()
        CategoryShare.objects.bulk_create(
            CategoryShare(season=season, category=categories[code], percent=percent)
            for code, percent in shares.items()
        )
        if changes := difference(before, _values(season)):
            record(actor, _change(season, Verb.CHANGED if stored else Verb.CREATED, changes))
    return season


def delete_season(*, season: Season, actor: Actor) -> None:
    require(actor, "allocation.delete_season")
    with exclusive():
        require_unlocked(season)
        record(actor, _change(season, Verb.DELETED, difference(_values(season), {})))
        try:
            season.delete()
        except ProtectedError as error:
            raise Refusal(_("A season with requests or runs cannot be deleted.")) from error


def headcount_shares() -> dict[str, Decimal]:
    """Shares in proportion to each category's active members."""
    counted = Category.objects.annotate(heads=Count("members", filter=Q(members__active=True)))
    heads = dict(counted.order_by("position", "id").values_list("code", "heads"))
    if not any(heads.values()):
        raise Refusal(_("There are no active members to count. Import the members first."))
    return dict(zip(heads, shares_from_headcount(list(heads.values())), strict=True))


def _values(season: Season) -> dict[str, Any]:
    names = (*SETTINGS, "opens", "closes", "amount", "needs_approval")
    shares = ", ".join(f"{code}={percent:.2f}" for code, percent in shares_of(season).items())
    return {name: getattr(season, name) for name in names} | {"shares": shares}


def _change(season: Season, verb: str, changes: dict[str, tuple[Any, Any]]) -> Change:
    return Change(Subject.SEASON, verb, str(season.year), "", season.year, changes)
