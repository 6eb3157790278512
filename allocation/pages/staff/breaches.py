"""The records that differ from the trail or break a rule, each to be put right or explained."""

from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.actions.awards import fill_vacancies
from allocation.actions.breaches import CHECK, explain_breach, start_check
from allocation.actions.publishing import PERMISSION
from allocation.audit.records.baseline import first_baseline
from allocation.models.records_check import RecordsCheck
from allocation.results.breaches import Breach, breaches, explanations, key_of_all, unexplained
from allocation.results.calendar import live_runs
from members.admin.forms import ReasonForm
from members.admin.pages import Link, actor_of, allowed, form_page, page, posted, url
from members.spreadsheets.notes import and_more

MOST_SHOWN = 200


def _to_list() -> Link:
    return Link(_("Records to check"), url("allocation_season_breaches"))


def records_step() -> tuple[str, str, Link] | None:
    """A title, a sentence and a link, while a difference would refuse a publication or a batch."""
    if not unexplained():
        return None
    text = _(
        "The records have differences. Nothing can be published, and no batch made, until each is "
        "put right or explained."
    )
    title = _("Records to check")
    return title, text, Link(title, _to_list().url, PERMISSION, "")


@permission_required("allocation.view_award", raise_exception=True)
def list_page(request: HttpRequest) -> HttpResponse:
    explained, found = explanations(), list(breaches())
    waiting = [breach for breach in found if breach.key not in explained]
    links = [Link(_("Check the records now"), reverse("check_records"), CHECK, "", True)]
    if any(breach.key.startswith("line") for breach in found):
        label = _("Put the waiting lines right")
        links.append(Link(label, url("allocation_season_fill"), PERMISSION, post=True))
    if len(waiting) > 1:
        together = url("allocation_season_explain", key=key_of_all(waiting))
        links.append(Link(_("Explain them all"), together, PERMISSION))
    found.sort(key=lambda breach: breach.key in explained)
    return page(
        request,
        "breaches",
        title=_to_list().label,
        back=Link(_("Home"), url("index")),
        links=allowed(request, *links),
        rows=[(breach, explained.get(breach.key)) for breach in found[:MOST_SHOWN]],
        more=and_more(len(found) - MOST_SHOWN) if len(found) > MOST_SHOWN else "",
        checked_at=RecordsCheck.objects.values_list("at", flat=True).first(),
        baseline=first_baseline(),
    )


@require_POST
@permission_required(CHECK, raise_exception=True)
def check(request: HttpRequest) -> HttpResponse:
    return redirect(url("members_job_change", start_check(actor=actor_of(request)).pk))


@permission_required(PERMISSION, raise_exception=True)
def explain_page(request: HttpRequest) -> HttpResponse:
    form, key = ReasonForm(posted(request)), request.GET.get("key", "")
    waiting = unexplained()
    breach = next((each for each in waiting if each.key == key), None)
    if waiting and key == key_of_all(waiting):
        text = _("One explanation for every case that has none: %(count)s.")
        breach = Breach(key, 0, text % {"count": len(waiting)})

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
