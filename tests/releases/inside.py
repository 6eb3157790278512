"""Runs inside a site that holds a release's data, and reports what that data gives today."""

import io
import json
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.models import Run


def report(folder, made_at):
    offered = json.loads(Path(folder, "offered.json").read_text())
    run = Run.objects.get(season__year=2021, status="published")
    # The release's open season is open only on the day that it was made.
    with patch("django.utils.timezone.now", return_value=datetime.fromisoformat(made_at)):
        found = {
            "exports": {kind: export(kind) for kind in offered["exports"]},
            "fingerprints": [run.fingerprint, fingerprint_of(data_files(run))],
            "routes": routes(offered["routes"]),
        }
    print(json.dumps(found))


def export(kind):
    out = io.StringIO()
    call_command("export_file", kind, season=2021, format="json", stdout=out)
    return json.loads(out.getvalue())


def routes(offered):
    clients = {name: Client(SERVER_NAME="localhost") for name, _status in offered.values()}
    for name, client in clients.items():
        client.force_login(User.objects.get(username=name))
    return {
        address: [name, clients[name].get(address).status_code]
        for address, (name, _status) in offered.items()
    }
