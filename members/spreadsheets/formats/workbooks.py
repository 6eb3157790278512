"""The sheets of an XLSX, XLS or ODS file."""

import io
import os
import pickle
import signal
import subprocess
import sys
import zipfile
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets.formats import limits
from members.spreadsheets.values.cells import Row, Sheet

_ROOT = str(Path(__file__).parents[3])


def workbook_format(content: bytes) -> str:
    """Empty for anything that does not start as a workbook does."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return "XLS"
    if not content.startswith(b"PK\x03\x04"):
        return ""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_unpacked_size(sum(part.file_size for part in archive.infolist()))
            names = archive.namelist()
            if "content.xml" in names:
                return "ODS"
            return "XLSB" if "xl/workbook.bin" in names else "XLSX"
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _refusal("damaged") from None


def workbook_sheets(content: bytes) -> Generator[Sheet, None, None]:
    """Visible sheets first. Taking the next one skips what is left of the last."""
    program = [sys.executable, "-P", "-m", "members.spreadsheets.formats.unpack"]
    paths = filter(None, (_ROOT, os.environ.get("PYTHONPATH")))
    with subprocess.Popen(
        [*program, str(limits.WORKBOOK_MEMORY)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
    ) as process:
        try:
            assert process.stdin
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.write(content)
            while about := _receive(process):
                name, height, width, *looks = about
                if width > 1:
                    limits.check_rows(height - 1)
                rows = _rows(process)
                yield Sheet(name, rows, *looks)
                deque(rows, maxlen=0)
        finally:
            process.kill()


def _rows(process: subprocess.Popen[bytes]) -> Iterator[Row]:
    while chunk := _receive(process):
        yield from chunk


def _receive(process: subprocess.Popen[bytes]) -> Any:
    assert process.stdout
    try:
        kind, body = pickle.load(process.stdout)
    except (EOFError, pickle.UnpicklingError):
        out_of_memory = process.wait() in (-signal.SIGABRT, -signal.SIGKILL)
        raise _refusal("memory" if out_of_memory else "damaged") from None
    if kind == "end" and body != "done":
        raise _refusal(body)
    return None if kind == "end" else body


def _refusal(cause: str) -> Refusal:
    causes = {
        "password": _("The workbook has a password. Save a copy without one."),
        "memory": _(
            "A sheet covers too many cells. Copy the table alone into a new workbook, "
            "or save it as CSV."
        ),
        "damaged": _("The file is damaged, or is not a spreadsheet. Save it again as XLSX or CSV."),
    }
    return Refusal(causes[cause])
