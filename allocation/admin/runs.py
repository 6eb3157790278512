from dataclasses import replace
from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from allocation.admin.seasonal import SeasonListAdmin, back_to, season_in
from allocation.models import Phase, Run
from allocation.pages import charts
from allocation.pages.services import PAGES
from allocation.pages.staff import run_forms
from allocation.pages.staff.remedies import remedy_for
from allocation.pages.staff.services import run_label
from allocation.pages.staff.steps import Step, publishing_step, run_link
from allocation.results.calendar import finality
from allocation.results.guards import run_obstacles
from allocation.results.policies import edit_blockers
from allocation.tasks.sheets import minutes_rows
from allocation.wording.run_report import failure_of
from allocation.wording.services import WORDING
from members.admin.base import Route, badge, isolated
from members.admin.pages import Link, actor_of, allowed, page, url
from members.base.roles import Actor
from members.jobs.asking import part
from members.register.foundation import year_label

PUBLISH = "allocation.publish_season"


def _next_step(run: Run, actor: Actor) -> Step | None:
    """The season's own next step for a draft, so that the main button leads to no refusal."""
    if run.status == Run.Status.DRAFT and not edit_blockers(run.season, run.service):
        return publishing_step(run, actor)
    return None


def _links(run: Run, step: Step | None) -> list[Link]:
    def to(name: str) -> str:
        return url(f"allocation_run_{name}", run.pk)

    links = []
    if step:
        own_page = to("change")
        links += [link for link in step.links if link.url != own_page]
        links.append(Link(_("Discard"), to("discard"), "allocation.run_season"))
    if run.status == Run.Status.PUBLISHED:
        kind = PAGES[run.service].export_kind
        results = url("files:export", kind, season=run.season.key)
        links.append(Link(_("Export"), results, "members.export_member"))
        if not finality(run.season):
            links.append(Link(_("Retract"), to("retract"), PUBLISH, "danger"))
    if run.published_at:
        links.insert(0, Link(_("Minutes"), to("minutes")))
    if run.sound:
        decisions = url("allocation_decision_changelist", season=run.season.key, run=run.pk)
        links.append(Link(_("Decisions"), decisions))
        links.append(Link(_("Compare"), url("whatif:compare", b=run.pk)))
    return links


@permission_required("allocation.view_run", raise_exception=True)
def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("season"), pk=pk)
    step = _next_step(run, actor_of(request))
    return page(
        request,
        "run",
        title=str(run),
        back=back_to(run.season),
        links=allowed(request, *_links(run, step)),
        checking=step and step.part,
        season=run.season,
        run=run,
        failure=failure_of(run),
        step=step,
        for_a_director=step and step.seen_by(actor_of(request)).for_another,
        blockers=edit_blockers(run.season, run.service) if run.status == Run.Status.DRAFT else [],
        **run_forms.money_in_view(request, run),
        **charts.scores_for(run, actor_of(request)),
    )


@permission_required("allocation.view_run", raise_exception=True)
def minutes_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, published_at__isnull=False)
    title = WORDING[run.service].minutes_title
    return page(
        request,
        "minutes",
        title=title % {"year": year_label(run.rules.year, run.season.programme)},
        back=Link(run, url("allocation_run_change", pk)),
        run=run,
        part=part(minutes_rows, actor_of(request), run=run),
    )


@admin.register(Run)
class RunAdmin(SeasonListAdmin):
    list_select_related = ("season",)
    list_display = ("title", "state", "started_at", "by", "chosen")

    def get_list_display_links(self, request: HttpRequest, list_display: Any) -> tuple[str]:
        return ("title",)

    def routes(self) -> list[Route]:
        return [
            ("change", "<int:pk>/", run_page),
            ("minutes", "<int:pk>/minutes/", minutes_page),
            ("discard", "<int:pk>/discard/", run_forms.discard_page),
            ("approve", "<int:pk>/approve/", run_forms.approve_page),
            ("publish", "<int:pk>/publish/", run_forms.publish_page),
            ("retract", "<int:pk>/retract/", run_forms.retract_page),
        ]

    def links(self, request: HttpRequest) -> list[Link]:
        season = season_in(request)
        compare = Link(_("Compare two runs"), url("whatif:compare"))
        services = [each for each in season.services() if not edit_blockers(season, each)]
        links: list[Link] = []
        for service in services:
            link = run_link(season, run_label(season, service), "", service)
            if obstacles := run_obstacles(season, service):
                if season.phase(service) in (Phase.DRAFT, Phase.OPEN):
                    continue  # A trial run is optional, and a draw must wait for the closing.
                title, _text, remedies = remedy_for(obstacles[0], season)
                link = replace(remedies[0], label=title)
            if link not in links:
                links.append(replace(link, look="quiet") if links else link)
        return [*links, compare]

    @admin.display(description=_("run"), ordering="pk")
    def title(self, run: Run) -> str:
        return str(run)

    @admin.display(description=_("status"), ordering="status")
    def state(self, run: Run) -> str:
        return badge(run.status, run.get_status_display())

    @admin.display(description=_("started by"), ordering="started_by")
    def by(self, run: Run) -> str:
        return isolated(run.started_by or _("the command line"))

    @admin.display(description=pgettext_lazy("how many", "Selected"))
    def chosen(self, run: Run) -> int | None:
        return run.selected if run.sound else None
