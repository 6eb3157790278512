"""/healthz: whether the database, the queue and a worker answer."""

from collections.abc import Callable

from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.http import require_safe

from members.jobs.queue import queue_answers, worker_is_running


def database_answers() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
        return cursor.fetchone() is not None


CHECKS: dict[str, Callable[[], bool]] = {
    "database": database_answers,
    "queue": queue_answers,
    "worker": worker_is_running,
}


@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """200 when all is well, else 503. `?check=database` asks only what pages cannot do without."""
    names = request.GET.getlist("check") or list(CHECKS)
    if not CHECKS.keys() >= set(names):
        return JsonResponse({"error": f"check must be one of: {', '.join(CHECKS)}"}, status=400)
    states = {name: _state(check) for name, check in CHECKS.items() if name in names}
    well = set(states.values()) == {"ok"}
    body = {"status": "ok" if well else "failing", **states}
    return JsonResponse(body, status=200 if well else 503)


def _state(check: Callable[[], bool]) -> str:
    try:
        return "ok" if check() else "down"
    except Exception:  # whatever the driver raises; its text is not for visitors
        return "down"


urlpatterns = [path("healthz", health, name="healthz")]
