from io import BytesIO

from django.http import FileResponse, HttpRequest
from django.views.decorators.http import require_safe

from allocation.files.own_data import write_own_data
from members.accounts.guards import member_required
from members.models import Member


@require_safe
@member_required
def download(request: HttpRequest, member: Member) -> FileResponse:
    write_own_data(member, file := BytesIO())
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename="my-data.zip")
