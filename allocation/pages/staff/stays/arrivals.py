"""Who arrives at a centre, week by week."""

from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from allocation.files.stays.lists import holders
from allocation.pages.staff.stays.frame import centre_in, stays_page, to_stays
from members.admin.pages import Link, allowed, url


@permission_required("allocation.view_award", raise_exception=True)
def arrivals_page(request: HttpRequest, year: int, pk: int) -> HttpResponse:
    season, centre = centre_in(year, pk)
    stays = list(holders(season, pk))
    href = url("files:export", "stays", season=year, centre=pk)
    return stays_page(
        request,
        "arrivals",
        title=_("Arrivals list"),
        subtitle=f"{centre} · {year}",
        centre=centre,
        stays=stays,
        links=allowed(request, Link(_("Export"), href, "members.export_member")) if stays else [],
        back=to_stays(season),
    )
