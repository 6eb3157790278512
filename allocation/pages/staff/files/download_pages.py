from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from allocation.actions.exporting import require_exporter
from allocation.files.kinds import KINDS, require_importer, resource_for
from allocation.files.templates import template_rows
from allocation.pages.staff.files.forms import ExportForm
from allocation.pages.staff.files.places import list_of, year_for
from allocation.tasks.downloads import export_file
from members.admin.pages import actor_of, number_in, posted
from members.admin.results import slow_form_page
from members.spreadsheets.formats.writing import template_response


def template_download(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in KINDS:
        raise Http404
    require_importer(actor_of(request), kind)
    titles, example = template_rows(resource_for(kind, year_for(request, kind)))
    return template_response(kind, titles, example)


def export_page(request: HttpRequest, kind: str) -> HttpResponseBase:
    actor, year = actor_of(request), year_for(request, kind)
    require_exporter(actor, kind)
    form, back = ExportForm(posted(request)), list_of(kind, year)
    by_centre = kind == "stays" and "centre" in request.GET
    only = {"centre": number_in(request, "centre")} if by_centre else {}
    context = {
        "title": _("Export: %(kind)s") % {"kind": back.label},
        "intro": _("The audit trail records each export. Keep personal data private."),
        "submit": _("Download"),
        "back": back,
    }
    return slow_form_page(
        request, form, export_file, lambda: context, kind=kind, year=year, only=only
    )
