from datetime import timedelta
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from allocation.actions.register.importing import Import, Stale
from allocation.actions.register.uploads import content_of
from members.base.refusal import Refusal
from members.jobs.registry import handler, periodic_task
from members.models import Job, Upload
from members.spreadsheets.preview import all_notes, preview_of
from members.spreadsheets.table import Options

KEPT_FOR = timedelta(days=1)
PERMISSION = "members.import_member"


@handler("read_file", title=gettext_lazy("Reading a file"), permission=PERMISSION)
def read_file(job: Job) -> dict[str, Any]:
    return _show(job, _read(job))


@handler("import_file", title=gettext_lazy("Importing a file"), permission=PERMISSION)
def import_file(job: Job) -> dict[str, Any]:
    read = _read(job)
    try:
        with read.committed(job.arguments["digest"]) as result:
            Upload.objects.filter(pk=job.arguments["upload"]).only("pk").delete()
            result["url"] = reverse("files:imported", args=[job.pk])
    except Stale as stale:
        return _show(job, read, stale=str(stale))
    return result


@periodic_task
def forget_uploads() -> None:
    old = Upload.objects.filter(touched_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():  # asking takes no write lock
        old.only("pk").delete()


def _read(job: Job) -> Import:
    upload = Upload.objects.filter(pk=job.arguments["upload"]).first()
    if upload is None:
        raise Refusal(gettext("This file is no longer here. Upload it again."))
    return Import(
        kind=upload.kind,
        year=upload.season_key,
        name=upload.name,
        content=content_of(upload),
        options=Options(**upload.options),
        actor=job.actor,
        job=job,
    )


def _show(job: Job, read: Import, **more: str) -> dict[str, Any]:
    upload = Upload.objects.filter(pk=job.arguments["upload"])
    # The preview is private to its owner, who is now whoever asked for it last.
    upload.update(
        owner=job.actor,
        preview=preview_of(read.resource, read.plan) | more,
        notes=all_notes(read.plan),
    )
    return {"url": reverse("files:preview", args=[job.arguments["upload"]])}
