import tempfile

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation.actions.exporting import export_table, require_exporter
from allocation.files.kinds import KINDS, require_importer, resource_for
from allocation.pages.staff.files.forms import ExportForm
from allocation.pages.staff.files.places import list_of, year_for
from members.admin.pages import actor_of, number_in, page, posted
from members.refusal import Refusal
from members.spreadsheets.writing import file_response, template_response


def template_download(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in KINDS:
        raise Http404
    require_importer(actor_of(request), kind)
    fields = resource_for(kind, year_for(request, kind)).fields.values()
    return template_response(kind, [capfirst(str(f.label)) for f in fields if not f.readonly])


def export_page(request: HttpRequest, kind: str) -> HttpResponseBase:
    actor, year = actor_of(request), year_for(request, kind)
    require_exporter(actor, kind)
    form, back = ExportForm(posted(request)), list_of(kind, year)
    by_centre = kind == "stays" and "centre" in request.GET
    only = {"centre": number_in(request, "centre")} if by_centre else {}
    if form.is_valid():
        format = form.cleaned_data["format"]
        file = tempfile.TemporaryFile()  # noqa: SIM115, the response closes it
        try:
            words = format != "json"  # which only programs read
            export_table(
                kind=kind, year=year, format=format, file=file, actor=actor, in_words=words, **only
            )
            return file_response(f"{kind}-{year}" if year else kind, file, format)
        except Refusal as refusal:
            file.close()
            form.add_error(None, str(refusal))
    return page(
        request,
        "form",
        form=form,
        title=_("Export: %(kind)s") % {"kind": back.label},
        intro=_("The audit trail records each export. Keep personal data private."),
        submit=_("Download"),
        back=back,
    )
