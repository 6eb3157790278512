"""The pages that confirm a change to a run."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from allocation.actions.publishing import PERMISSION, approve_run, retract_run, start_publication
from allocation.actions.runs import discard_run
from allocation.models import Run
from allocation.results.calendar import finality
from allocation.results.ledger import held, turnover
from allocation.results.merging import twins_in
from allocation.results.money import paid_losers
from allocation.results.policies import approval_blockers, changed_inputs, publication_blockers
from members.admin.forms import ReasonForm
from members.admin.pages import Link, actor_of, address, form_page, posted


def _confirm(
    request: HttpRequest,
    run: Run,
    act: Callable[..., object],
    form: type[forms.Form] = forms.Form,
    done: str = "",
    **context: Any,
) -> HttpResponse:
    bound = form(posted(request))

    def then_to_season() -> str:
        act(run=run, actor=actor_of(request), **bound.cleaned_data)
        messages.success(request, done or _("Saved."))
        return address("allocation_season_change", run.season_id)

    return form_page(request, bound, then_to_season, **_frame(run, context))


def _frame(run: Run, context: dict[str, Any]) -> dict[str, Any]:
    back = Link(run, address("allocation_run_change", run.pk))
    return {
        "back": back,
        "run": run,
        "turnover": turnover(run),
        "twins": partial(twins_in, run),  # only a page that shows them looks for them
        "submit": context["title"],
    } | context


@permission_required("allocation.run_season", raise_exception=True)
def discard_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    intro = _("The draft can no longer be published. It stays on record for the auditors.")
    return _confirm(request, run, discard_run, title=_("Discard"), intro=intro, danger=True)


@permission_required(PERMISSION, raise_exception=True)
def approve_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return _confirm(
        request,
        run,
        approve_run,
        template="publish",
        title=_("Approve"),
        done=_("%(run)s is approved. Another director can now publish it.") % {"run": run},
        intro=_("Once you approve this result, another director can publish it."),
        blockers=approval_blockers(run) or changed_inputs(run),
    )


@permission_required(PERMISSION, raise_exception=True)
def publish_page(request: HttpRequest, pk: int) -> HttpResponse:
    run, actor = get_object_or_404(Run, pk=pk), actor_of(request)
    context: dict[str, Any] = {
        "title": _("Publish"),
        "intro": _(
            "Publishing makes the awards, shows each member their result, mails them, "
            "and locks the season."
        ),
        "blockers": publication_blockers(run, actor),
    }
    if run.of_stays:
        context["intro"] = _(
            "Publishing gives each family its week, shows each member their result, mails them, "
            "and locks the stays."
        )
    if request.method != "POST":  # on a press, the worker does this longer check
        context["blockers"] = context["blockers"] or changed_inputs(run)

    form = forms.Form(posted(request))
    if losers := paid_losers(run):
        context["paid_losers"] = [payment.member for payment in losers]
        form.fields["recovery"] = forms.CharField(
            label=_("Your decision that this money is to be paid back"),
            max_length=2000,
            widget=forms.Textarea({"rows": 3, "dir": "auto"}),
        )

    def start() -> str:
        job = start_publication(run=run, actor=actor, **form.cleaned_data)
        return address("members_job_change", job.pk)

    return form_page(request, form, start, "publish", **_frame(run, context))


@permission_required(PERMISSION, raise_exception=True)
def retract_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    intro = _(
        "Every award of this season ends, and every applicant is told that the results are being "
        "reviewed. The run stays on record, and the season unlocks."
    )
    if run.season.has_stays():
        intro = _(
            "Every award of this run ends, and its applicants are told that the results are being "
            "reviewed. The run stays on record. The other service is left as it is."
        )
    context: dict[str, Any] = {
        "template": "retract",
        "intro": intro,
        "ending": held(run).count(),
        "waiting": run.places.exclude(decision__member__in=held(run).values("member")).count(),
        "done": _("%(run)s is retracted.") % {"run": run},
        "blockers": finality(run.season),
        "danger": True,
    }
    return _confirm(request, run, retract_run, ReasonForm, title=_("Retract"), **context)
