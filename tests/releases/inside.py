"""Runs inside a site that holds a release's data, and reports what that data gives today."""

import io
import json
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

from allocation.actions.batches import export_batch
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.models import Batch, Run
from allocation.models.seal import Seal, sha256


def report(folder, made_at):
    offered = json.loads(Path(folder, "offered.json").read_text())
    run = Run.objects.get(season__year=2021, service="subsidy", status="published")
    # The release's open season is open only on the day that it was made.
    with patch("django.utils.timezone.now", return_value=datetime.fromisoformat(made_at)):
        found = {
            "exports": {kind: export(kind) for kind in offered["exports"]},
            "fingerprints": [run.fingerprint, fingerprint_of(data_files(run))],
            "routes": routes(offered["routes"]),
        }
    print(json.dumps(found))


def report_on_stays(folder):
    """The same four parts as the release's `stays.json`."""
    promised = json.loads(Path(folder, "stays.json").read_text())
    exports = {}
    for name in promised["exports"]:
        year, kind = name.split()
        exports[name] = export(kind, int(year))
    published = Run.objects.exclude(published_at=None)
    found = {
        "exports": exports,
        "fingerprints": {run.pk: fingerprint_of(data_files(run)) for run in published},
        "seals": {seal.pk: sha256(seal.text) for seal in Seal.objects.all()},
        "batches": {
            f"{batch.season.year} {batch.number}": batch_file(batch)
            for batch in Batch.objects.all()
        },
    }
    print(json.dumps(found))


def export(kind, year=2021):
    out = io.StringIO()
    call_command("export_file", kind, season=year, format="json", stdout=out)
    return json.loads(out.getvalue())


def batch_file(batch):
    file = io.BytesIO()
    export_batch(batch=batch, format="csv", file=file, actor=None)
    return file.getvalue().decode().replace("\r\n", "\n")


def routes(offered):
    clients = {name: Client(SERVER_NAME="localhost") for name, _status in offered.values()}
    for name, client in clients.items():
        client.force_login(User.objects.get(username=name))
    return {
        address: [name, clients[name].get(address).status_code]
        for address, (name, _status) in offered.items()
    }
