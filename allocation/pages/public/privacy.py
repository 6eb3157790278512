from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from allocation.wording.privacy import notice_lines
from members.register.foundation import stored_foundation


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    foundation = stored_foundation()
    context = {"lines": notice_lines(foundation), "filing": foundation.cndp_number}
    return render(request, "public/privacy.html", context)
