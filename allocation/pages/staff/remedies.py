"""The page on which each obstacle to a run is put right."""

from django.utils.translation import gettext as _

from allocation.actions.draws import PERMISSION as DRAW
from allocation.models import Season
from allocation.results.criteria.draws import draw_of
from allocation.results.guards import Obstacle, Remedy
from members.admin.pages import Link, url

_CASE_PAGES = {Remedy.FACTS: "members_member_edit", Remedy.STALE_PINS: "allocation_pin_delete"}


def cases_of(obstacle: Obstacle) -> list[tuple[str, str]]:
    """For each member concerned, what is wrong and where to put it right."""
    return [(case.text, url(_CASE_PAGES[obstacle.remedy], case.pk)) for case in obstacle.cases]


def remedy_for(obstacle: Obstacle, season: Season) -> tuple[str, str, list[Link]]:
    """A title, a sentence and links, of which the first is the main button."""
    text, cases = obstacle.cause, cases_of(obstacle)
    match obstacle.remedy:
        case Remedy.DRAW:
            return _drawing(season)
        case Remedy.FACTS:
            first = Link(_("Open the member’s record"), cases[0][1], "members.change_member", "")
            file = url("files:import", "members")
            many = Link(_("Import the members"), file, "members.import_member")
            return _("Record the missing facts"), text, [first, many]
        case Remedy.STALE_PINS:
            text = _("The season cannot be run while a pinned member is not eligible.")
            remove = Link(_("Remove the pin"), cases[0][1], "allocation.delete_pin", "")
            return _("Remove the pins that no longer hold"), text, [remove]
        case Remedy.PINS:
            pins = url("allocation_pin_changelist", season=season.key)
            return _("Correct the pins"), text, [Link(_("Pins"), pins, "allocation.delete_pin", "")]
        case Remedy.CRITERIA:
            editor = url("criteria:editor", season.key)
            link = Link(_("Open the criteria"), editor, "allocation.change_season", "")
            return _("Correct the criteria"), text, [link]
        case Remedy.SETTINGS:
            edit = url("allocation_season_edit", season.pk)
            link = Link(_("Settings"), edit, "allocation.change_season", "")
            return _("Undo the change that blocks the run"), text, [link]


def _drawing(season: Season) -> tuple[str, str, list[Link]]:
    draw = draw_of(season)
    if draw.announced:
        title, page = _("Enter the value of the draw"), "allocation_season_draw"
        text = _("The season can be run once this value is entered: %(announcement)s")
        text %= {"announcement": draw.announcement}
    else:
        title, page = _("Announce the draw"), "allocation_season_announce"
        text = _(
            "Ties go by lot. Once every request is recorded, announce the public value that will "
            "decide."
        )
    return title, text, [Link(title, url(page, season.pk), DRAW, "")]
