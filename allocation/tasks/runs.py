from typing import Any

from django.utils.translation import gettext_lazy as _

from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Run, Season
from members.jobs.registry import handler
from members.models import Job, Service


@handler("allocate", title=_("Allocation"), permission="allocation.run_season")
def allocate(job: Job) -> dict[str, Any]:
    season = Season.objects.get(pk=job.arguments["season"])
    service = job.arguments.get("service", Service.SUBSIDY)
    return {"run": make_run(season=season, actor=job.actor, job=job, service=service).pk}


@handler("publish", title=_("Publication"), permission="allocation.publish_season")
def publish(job: Job) -> dict[str, Any]:
    run = Run.objects.get(pk=job.arguments["run"])
    reasons = {name: job.arguments.get(name, "") for name in ("recovery", "over_budget")}
    publish_run(run=run, actor=job.actor, job=job, **reasons)
    return {"run": run.pk}
