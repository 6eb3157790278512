"""The records that break a rule, each to be put right or explained."""

from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.actions.awards import fill_vacancies
from allocation.actions.breaches import explain_breach
from allocation.actions.publishing import PERMISSION
from allocation.models import Explained
from allocation.results.breaches import breaches, unexplained
from allocation.results.calendar import live_runs
from members.admin.forms import ReasonForm
from members.admin.pages import Link, actor_of, address, allowed, form_page, page, posted


def _to_list() -> Link:
    return Link(_("Records to check"), address("allocation_season_breaches"))


@permission_required("allocation.view_award", raise_exception=True)
def list_page(request: HttpRequest) -> HttpResponse:
    explained, found = Explained.objects.in_bulk(field_name="key"), list(breaches())
    fill = Link(
        _("Put the waiting lines right"), address("allocation_season_fill"), PERMISSION, "", True
    )
    vacant = any(breach.key.startswith("line") for breach in found)
    return page(
        request,
        "breaches",
        title=_to_list().label,
        back=Link(_("Home"), address("index")),
        links=allowed(request, fill) if vacant else [],
        rows=[(breach, explained.get(breach.key)) for breach in found],
    )


@permission_required(PERMISSION, raise_exception=True)
def explain_page(request: HttpRequest) -> HttpResponse:
    form, key = ReasonForm(posted(request)), request.GET.get("key", "")
    breach = next((each for each in unexplained() if each.key == key), None)

    def explain() -> str:
        explain_breach(key=key, actor=actor_of(request), **form.cleaned_data)
        messages.success(request, _("Saved."))
        return _to_list().url

    return form_page(
        request,
        form,
        explain,
        title=_("Explain why it stays"),
        subtitle=breach and breach.member,
        intro=breach and breach.text,
        blockers=[] if breach else [_("This case has been put right or explained already.")],
        back=_to_list(),
    )


@require_POST
@permission_required(PERMISSION, raise_exception=True)
def fill(request: HttpRequest) -> HttpResponse:
    moved = sum(len(fill_vacancies(run=run, actor=actor_of(request))) for run in live_runs())
    messages.success(request, _("Members who moved up: %(count)s.") % {"count": moved})
    return redirect(_to_list().url)
