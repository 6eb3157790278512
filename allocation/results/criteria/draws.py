"""How far a season's draw by lot has come. Its two seals are its only record."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.engine.criteria.data import LOT
from allocation.models import Request, Season
from allocation.models.seal import Salt, Seal, token_of


@dataclass(frozen=True)
class Draw:
    announced: Seal | None
    drawn: Seal | None

    @property
    def announcement(self) -> str:
        return self.announced.content["announcement"] if self.announced else ""

    @property
    def value(self) -> str:
        return self.drawn.content["value"] if self.drawn else ""


def draws_lots(season: Season) -> bool:
    return bool(season.criteria and season.criteria.get("ties") == LOT)


def draw_of(season: Season) -> Draw:
    kinds = (Seal.Kind.ANNOUNCE, Seal.Kind.DRAW)
    seals = {seal.kind: seal for seal in season.seals.filter(kind__in=kinds)} if season.pk else {}
    return Draw(seals.get(Seal.Kind.ANNOUNCE), seals.get(Seal.Kind.DRAW))


def lot_tokens(season: Season, requests: QuerySet[Request]) -> dict[int, str]:
    """By request id, the tokens that the announcement sealed."""
    if not draws_lots(season) or (seal := draw_of(season).announced) is None:
        return {}
    sealed = Salt.objects.filter(leaves__seal=seal, request_id__in=requests.values("pk"))
    rows = sealed.values_list("request_id", "salt", "member_number")
    return {request: token_of(salt, number) for request, salt, number in rows}


def announcement_blockers(season: Season) -> list[str]:
    if not draws_lots(season):
        return [_("The %(year)s season does not break ties by lot.") % {"year": season.year}]
    if announcement := draw_of(season).announcement:
        message = _("The draw is announced already, and that cannot change: %(announcement)s")
        return [message % {"announcement": announcement}]
    if timezone.now() < season.closes:
        closes = date_format(timezone.localtime(season.closes), "DATETIME_FORMAT")
        return [_("Wait until requests close, on %(time)s.") % {"time": closes}]
    if not season.requests.exists():
        return [_("Import the requests first: those recorded after the announcement get no lot.")]
    return []


def value_blockers(season: Season) -> list[str]:
    draw = draw_of(season)
    if draw.drawn:
        message = _("The value of the draw is entered already, and is never replaced: %(value)s")
        return [message % {"value": draw.value}]
    if not draw.announced:
        return [_("Announce the draw first, before its value exists.")]
    return []


def draw_blockers(season: Season) -> list[str]:
    """What keeps a season whose ties go by lot from being run."""
    if not draws_lots(season) or (draw := draw_of(season)).drawn:
        return []
    if draw.announced:
        return [_("Ties go by lot. A director must enter the value of the draw before a run.")]
    return [_("Ties go by lot. A director must announce the draw and enter its value first.")]
