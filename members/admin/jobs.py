"""Following a background job."""

from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from members.admin.base import ListAdmin, Route, badge, isolated, written
from members.admin.pages import Link, actor_of, page, url
from members.jobs.queue import retry
from members.jobs.running import HANDLERS
from members.jobs.sweep import notice_if_abandoned
from members.models import Job


def title_of(job: Job) -> str:
    return str(HANDLERS[job.kind].title) if job.kind in HANDLERS else job.kind


def _result_address(job: Job) -> str:
    if job.state != Job.State.DONE:
        return ""
    if "run" in job.result:
        return url("allocation_run_change", job.result["run"])
    return str(job.result.get("url", ""))


def job_page(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.select_related("actor"), pk=pk)
    if job.actor != request.user and not request.user.has_perm("members.view_job"):
        raise PermissionDenied
    notice_if_abandoned(job)
    # The page's script asks for the part that changes, and follows the result by itself.
    part, result = "part" in request.GET, _result_address(job)
    if result and not part:
        return redirect(result)
    handler = HANDLERS.get(job.kind)
    return page(
        request,
        "job_state" if part else "job",
        title=title_of(job),
        back=Link(_("Home"), url("index")),
        job=job,
        result=result,
        may_retry=handler is not None
        and request.user.has_perms((handler.permission, "members.view_job")),
    )


@require_POST
@permission_required("members.view_job", raise_exception=True)
def retry_job(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk, kind__in=HANDLERS)
    return redirect(url("members_job_change", retry(job=job, actor=actor_of(request)).pk))


@admin.register(Job)
class JobAdmin(ListAdmin):
    list_display = ("task", "progress", "created_at", "by", "cause")
    list_filter = ("state",)
    list_select_related = ("actor",)

    def routes(self) -> list[Route]:
        return [("change", "<int:pk>/", job_page), ("retry", "<int:pk>/retry/", retry_job)]

    @admin.display(description=_("task"), ordering="kind")
    def task(self, job: Job) -> str:
        return title_of(job)

    @admin.display(description=_("state"), ordering="state")
    def progress(self, job: Job) -> str:
        return badge(job.state, job.get_state_display())

    @admin.display(description=_("by"), ordering="actor__username")
    def by(self, job: Job) -> str | None:
        return isolated(job.actor.get_username()) if job.actor else None

    @admin.display(description=_("cause"), ordering="error")
    def cause(self, job: Job) -> str | None:
        return written(job.error.partition("\n")[0]) if job.error else None
