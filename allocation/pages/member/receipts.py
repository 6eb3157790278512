import json

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from allocation.actions.receipts import receipt_of
from allocation.models import Season
from members.accounts.guards import member_required
from members.base.refusal import Refusal
from members.models import Member


@require_safe
@member_required
def receipt(request: HttpRequest, member: Member, year: int) -> HttpResponse:
    season = get_object_or_404(Season, year=year)
    try:
        content = receipt_of(season=season, member=member, actor=request.user)  # type: ignore[arg-type]
    except Refusal:
        raise Http404 from None
    name = (
        "result" if any(each["row"]["part"] == "result" for each in content["rows"]) else "request"
    )
    return HttpResponse(
        json.dumps(content, ensure_ascii=False, indent=1),
        content_type="application/json; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="receipt-{year}-{name}.json"'},
    )
