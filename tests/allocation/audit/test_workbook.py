import shutil
import subprocess

import openpyxl
import pytest
from django.db import transaction
from django.db.models import F
from django.utils import translation

from allocation.audit.workbook import write_workbook
from tests import factories as make
from tests.allocation.engine.seasons import random_inputs


def test_recalculated_in_libreoffice_it_differs_only_where_forged(db, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    expected = {}
    for seed in range(12):
        with transaction.atomic(), translation.override(("en", "fr", "ar")[seed % 3]):
            run = make.published_from(random_inputs(seed))
            forged = run.decisions.filter(position=1, rank=1) if seed >= 8 else run.decisions.none()
            column = "score_millionths" if run.rules.scoring == "points" else "age"
            expected[f"{seed}.xlsx"] = forged.update(**{column: F(column) + 2}), run.eligible
            with (tmp_path / f"{seed}.xlsx").open("wb") as file:
                write_workbook(run, file)
            transaction.set_rollback(True)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run(
        [*convert, *expected], cwd=tmp_path, check=True, capture_output=True, timeout=300
    )
    assert sum(forged for forged, _rows in expected.values()) >= 3
    for name, (forged, rows) in expected.items():
        summary, scores = openpyxl.load_workbook(tmp_path / "out" / name, data_only=True)
        differences = [cell.value for cell in scores["U"][1:] if cell.row <= rows + 1]
        assert (summary["B2"].value, differences.count(0)) == (forged, rows - forged), name
