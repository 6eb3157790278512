"""Closing or reopening units, which can move the whole line."""

from django.contrib.auth.models import User
from django.utils.translation import gettext, gettext_lazy

from allocation.actions.stays.closures import set_closed
from allocation.actions.stays.residences import PERMISSION
from allocation.models import Season
from allocation.results.stays.closures import Closure
from allocation.tasks.trials import requests_of
from members.jobs.slow import Done, Kind, slow


@slow(Kind.ACTION, title=gettext_lazy("Stays"), permission=PERMISSION, reads=requests_of)
def change_closure(
    *, season: Season, closure: Closure, reason: str, back: str, actor: User
) -> Done:
    set_closed(season=season, closure=closure, reason=reason, actor=actor)
    return Done(back, gettext("Saved."))
