"""What the pages about a season's centres share."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _

from allocation.models import Centre, Season
from allocation.pages.seasons import season_or_404
from members.admin.pages import Link, url
from members.base.season_keys import SeasonKey


def to_stays(season: Season) -> Link:
    href = url("allocation_residence_changelist", season=season.key)
    return Link(_("Stays") + f" · {season.label}", href)


def centre_in(year: SeasonKey, pk: int) -> tuple[Season, Centre]:
    season = season_or_404(year)
    centres = Centre.objects.filter(residence__season=season).distinct()
    return season, get_object_or_404(centres, pk=pk)


def stays_page(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    frame = admin.site.each_context(request)
    return TemplateResponse(request, f"stays/{template}.html", frame | context)
