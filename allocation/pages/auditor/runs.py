import io

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from allocation.actions.audit_files import export_bundle, export_workbook
from allocation.models import Run, Season
from allocation.pages import charts
from allocation.pages.auditor.frame import run_frame, sound_run
from allocation.results.wording import failure_of
from members.admin.pages import actor_of
from members.spreadsheets.writing import file_response


def home(request: HttpRequest) -> HttpResponse:
    return render(request, "audit/home.html", {"seasons": Season.objects.prefetch_related("runs")})


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    scores = charts.scores(run) if run.sound else []
    return run_frame(request, run, "run", failure=failure_of(run), scores=scores)


def bundle(request: HttpRequest, pk: int) -> FileResponse:
    run, file = sound_run(pk), io.BytesIO()
    export_bundle(run=run, file=file, actor=actor_of(request))
    return file_response(f"audit-{run.rules.year}-run-{pk}", file, "zip")


def workbook(request: HttpRequest, pk: int) -> FileResponse:
    run, file = sound_run(pk), io.BytesIO()
    export_workbook(run=run, file=file, actor=actor_of(request))
    return file_response(f"scores-{run.rules.year}-run-{pk}", file, "xlsx")
