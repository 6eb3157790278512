import pytest
from django.db import transaction
from django.db.models import F, Q
from django.utils import translation

from allocation.audit.workbook import write_workbook
from tests import factories as make
from tests.allocation.audit.libreoffice import needs_libreoffice, recalculated
from tests.allocation.audit.random_criteria import published_under_random_criteria
from tests.allocation.engine.seasons import random_inputs


@pytest.mark.slow
@needs_libreoffice
def test_recalculated_in_libreoffice_it_differs_only_where_forged(db, tmp_path):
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
    for seed in range(14):
        with transaction.atomic(), translation.override(("en", "fr", "ar")[seed % 3]):
            run = published_under_random_criteria(seed)
            rows = run.decisions.filter(Q(rank__isnull=False) | Q(reason="condition")).count()
            forged = 0
            if seed >= 10 and (best := run.decisions.filter(position=1, rank=1).first()):
                levels = " ".join(f"{float(each) + 0.00001:f}" for each in best.levels.split())
                change = {"amount": best.amount + 1} if best.amount else {"levels": levels}
                forged = run.decisions.filter(pk=best.pk).update(**change)
            expected[f"criteria-{seed}.xlsx"] = forged, rows
            with (tmp_path / f"criteria-{seed}.xlsx").open("wb") as file:
                write_workbook(run, file)
            transaction.set_rollback(True)
    books = recalculated(tmp_path, *expected)
    assert sum(forged for forged, _rows in expected.values()) >= 5
    for name, (forged, rows) in expected.items():
        summary, scores = books[name]
        differences = [row[-3] for row in scores.iter_rows(min_row=2, values_only=True)]
        assert (summary["B2"].value, differences.count(0)) == (forged, rows - forged), name
