from io import BytesIO

from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from allocation.actions.register.corrections_file import PERMISSIONS, export_corrections
from allocation.pages.staff.files.forms import ExportForm
from allocation.pages.staff.files.places import list_of
from members.admin.pages import actor_of, page, posted
from members.spreadsheets.formats.writing import file_response


@permission_required(PERMISSIONS, raise_exception=True)
def corrections_page(request: HttpRequest) -> HttpResponseBase:
    if (form := ExportForm(posted(request))).is_valid():
        format, file = form.cleaned_data["format"], BytesIO()
        export_corrections(
            format=format, file=file, worded=format != "json", actor=actor_of(request)
        )
        return file_response("corrections", file, format)
    return page(
        request,
        "form",
        form=form,
        title=_("Corrections for HR"),
        intro=_("What upheld appeals have corrected. Send it to HR, so that their files agree."),
        submit=_("Download"),
        back=list_of("members", None),
    )
