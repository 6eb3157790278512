import logging
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from allocation.actions.breaches import CHECK, JOB, check_records
from members.jobs.registry import NIGHTLY, handler, periodic_task
from members.models import Job

logger = logging.getLogger(__name__)


@handler(JOB, title=_("Check of the records"), permission=CHECK)
def check_on_request(job: Job) -> dict[str, Any]:
    check_records(actor=job.actor)
    return {"url": reverse("admin:allocation_season_breaches")}


@periodic_task(every=NIGHTLY)
def check_nightly() -> None:
    if found := check_records(actor=None):
        logger.warning("The records have %s unexplained differences", len(found))
