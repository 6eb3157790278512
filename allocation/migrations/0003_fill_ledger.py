"""Fills the ledger's new columns. It changes nobody's award: the console lists doubtful ones."""

import json
from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery


def link_benefits(apps: Any, editor: Any) -> None:
    awards = apps.get_model("allocation", "Award").objects.filter(status="held")
    benefits = apps.get_model("members", "Benefit").objects
    for season in apps.get_model("allocation", "Season").objects.all():
        held = awards.filter(season=season)
        of_year = benefits.filter(year=season.year, service="subsidy")
        for award in held.exclude(member__in=of_year.filter(awarded=True).values("member")):
            key = {"member_id": award.member_id, "year": season.year, "service": "subsidy"}
            benefits.update_or_create(**key, defaults={"awarded": True, "assumed": False})
        held.update(benefit=Subquery(of_year.filter(member=OuterRef("member")).values("pk")))


def trail(apps: Any, subject: str, verb: str) -> Any:
    return apps.get_model("members", "TrailEntry").objects.filter(subject=subject, verb=verb)


def number_categories(apps: Any, editor: Any) -> None:
    """Follow each run's codes through the renamings that came after it."""
    ids = dict(apps.get_model("members", "Category").objects.values_list("code", "pk"))
    changes = trail(apps, "category", "changed").order_by("number")
    renamed = [(e.number, *p["code"]) for e in changes if "code" in (p := json.loads(e.payload))]

    def id_of(code: str, since: int) -> int | None:
        for number, old, new in renamed:
            if number > since and code == old:
                code = new
        return ids.get(code)

    for run in apps.get_model("allocation", "Run").objects.all():
        made = trail(apps, "run", "created").filter(key=str(run.pk)).first()
        frozen = [line["code"] for line in run.frozen_ledger]
        found = {code: id_of(code, made.number if made else 0) for code in frozen}
        for code in run.places.exclude(category__in=frozen).values_list("category", flat=True):
            found[code] = ids.get(code) or id_of(code, 0)
        run.category_ids = {code: pk for code, pk in found.items() if pk}
        run.save(update_fields=["category_ids"])


def name_contested_records(apps: Any, editor: Any) -> None:
    appeals = apps.get_model("allocation", "Appeal").objects
    for appeal in appeals.filter(fact="last_benefit_year", status="open"):
        recorded, claimed = int(appeal.recorded_value or 0), int(appeal.claimed_value or 0)
        denied = appeal.member.benefits.filter(year__gt=claimed, year__lte=recorded)
        if recorded == appeal.season.year:
            appeal.fact = "benefited_this_year"
            appeal.recorded_value, appeal.claimed_value = "true", "false"
            denied = denied.filter(year=recorded, awarded=False)
        appeal.contested = list(denied.values_list("pk", flat=True))
        appeal.save()


def void_stale_approvals(apps: Any, editor: Any) -> None:
    runs = apps.get_model("allocation", "Run").objects
    for run in runs.filter(status="draft", approved_at__isnull=False):
        approval = trail(apps, "run", "approved").filter(key=str(run.pk)).order_by("number").last()
        since = trail(apps, "season", "changed").filter(season_year=run.season.year)
        if approval is None or since.filter(number__gt=approval.number).exists():
            runs.filter(pk=run.pk).update(approved_by="", approved_at=None)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0002_ledger")]
    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (link_benefits, number_categories, name_contested_records, void_stale_approvals)
    ]
