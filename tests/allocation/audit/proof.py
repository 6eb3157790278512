"""Running verify.py in this process, on what the product hands out."""

import io
import json
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

from allocation.audit import verify
from allocation.audit.bundle import write_bundle


@contextmanager
def unpacked(run):
    with tempfile.TemporaryDirectory() as folder:
        write_bundle(run, file := io.BytesIO())
        zipfile.ZipFile(file).extractall(folder)
        yield Path(folder)


def failures(findings):
    return [
        f"{rule}: {fault}"
        for rule, faults in findings
        for fault in faults
        if not rule.startswith(verify.NOTE)
    ]


def faults_of(run):
    """What verify.py has against a run, given its season's last seal."""
    run.refresh_from_db()
    with unpacked(run) as folder:
        return failures(verify.checks(folder, run.season.seals.last().fingerprint))


def write_events(folder, events):
    """As a server would that lies in its bundle, and makes the manifest fit."""
    (folder / "events.jsonl").write_text("".join(f"{json.dumps(each)}\n" for each in events))
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"]["events.jsonl"] = verify.sha256(folder / "events.jsonl")
    (folder / "manifest.json").write_text(json.dumps(manifest))
