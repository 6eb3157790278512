"""A backup and a restore hold one attachment at a time. `ATTACHMENTS=1000` tries a real size."""

import os
from contextlib import ExitStack

import pytest

from benchmarks.scratch import scratch_database
from tests.processes import Site

pytestmark = pytest.mark.services
COUNT, MEGABYTES = int(os.environ.get("ATTACHMENTS", "50")), 3
FILL = f"""
import os
from members.models.access import BankDocument
from tests import factories as make
content = os.urandom({MEGABYTES * 1_000_000})
for number in range({COUNT}):
    BankDocument.objects.create(member=make.member(str(number)), ending="pdf", content=content)
"""
# Linux gives the peak in kilobytes, and macOS in bytes.
MEASURED = """
import io, resource, sys
from django.core.management import call_command
def peak():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit // 1_000_000
before = peak()
call_command({command!r}, {file!r}, stdout=io.StringIO())
print(before, peak())
"""


def test_memory_does_not_grow_with_the_attachments(tmp_path):
    file, server = str(tmp_path / "backup.zip"), os.environ.get("TEST_DATABASE_URL")
    with ExitStack() as stack:
        for command in ("backup", "restore"):
            url = stack.enter_context(scratch_database(server)) if server else ""
            site = stack.enter_context(Site(tmp_path / command, DATABASE_URL=url)).migrated()
            if command == "backup":
                site.python(FILL)
            before, peak = map(
                int, site.python(MEASURED.format(command=command, file=file)).split()
            )
            print(f"{command}: {before} MB at the start, {peak} MB at the peak")
            assert peak - before < 100
