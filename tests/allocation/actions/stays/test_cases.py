"""The worked cases, through the commands alone."""

import json

import pytest
from django.core.management import CommandError

from allocation.models import Pin
from tests import factories as make
from tests.allocation.engine.stays.seasons import CASES

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", CASES)
def test_worked_case(db, tmp_path, name):
    case = CASES[name]
    season, expected = case["season"], case["expected"]

    def load(kind, *flags, rows=None):
        if rows := rows or case.get(kind):
            (path := tmp_path / kind).write_text(json.dumps(rows))
            make.command("import_file", kind, path, *flags)

    load("categories", rows=[{"code": code, "name": code} for code in season["shares"]])
    load("members")
    load("benefits")
    flags = [f"--{k}={season[k]}" for k in ("subsidies", "opens", "closes", "scoring", "surplus")]
    flags += [f"--share={code}={share}" for code, share in season["shares"].items()]
    make.command("create_season", 2021, *flags)
    for kind in ("requests", "residences", "wishes"):
        load(kind, "--season=2021")
    if "refused" in expected:
        with pytest.raises(CommandError, match=r"Row 3.*Agadir, Studio, 2021-07-03 has no unit"):
            load("stay_pins", "--season=2021")
        assert not Pin.objects.exists()
        return
    load("stay_pins", "--season=2021")
    answer = json.loads(make.command("allocate", 2021, "--service=resort", "--json")[0])

    def rows(found, like):
        return sorted(json.dumps([row[key] for key in like[0]]) for row in found)

    for part in ("categories", "weeks", "decisions"):
        assert rows(answer[part], expected[part]) == rows(expected[part], expected[part])
    assert answer["weeks_with_a_spare"] == expected["weeks_with_a_spare"]
    make.command("publish", 2021, "--service=resort")
    held = json.loads(make.command("export_file", "stays", "--season=2021", "--format=json")[0])
    columns = [("member_number", "centre", "type", "arrival")]
    housed = [decision for decision in answer["decisions"] if decision["centre"]]
    assert rows(held, columns) == rows(housed, columns)
