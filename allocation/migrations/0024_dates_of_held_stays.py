"""Give the stays that are held their dates, unless their season is a record of the past."""

from datetime import datetime, time, timedelta
from typing import Any

from django.db import migrations
from django.utils import timezone


def give_dates(apps: Any, schema_editor: Any) -> None:
    zone, awards = timezone.get_default_timezone(), apps.get_model("allocation", "Award").objects
    runs = apps.get_model("allocation", "Run").objects.filter(service="resort")
    first_runs = {
        run.season_id: run for run in runs.exclude(published_at=None).order_by("-published_at")
    }
    for season, run in first_runs.items():
        published = timezone.localdate(run.published_at, zone).isoformat()
        if all(week["arrival"] <= published for week in run.frozen_weeks):
            continue
        held = awards.filter(season=season, status="held").exclude(week=None)
        for pk, arrival in list(held.values_list("pk", "week__arrival")):
            begins_at = datetime.combine(arrival, time.min, zone)
            in_time = datetime.combine(arrival - timedelta(days=2), time.min, zone)
            # An offer whose new limit has passed already keeps the time left before its week.
            latest = in_time if timezone.now() < in_time else begins_at
            awards.filter(pk=pk).update(begins_at=begins_at, latest_answer=latest)
            awards.filter(pk=pk, accepted_at=None, answer_by__gt=latest).update(answer_by=latest)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0023_calendar")]

    operations = [migrations.RunPython(give_dates, migrations.RunPython.noop)]
