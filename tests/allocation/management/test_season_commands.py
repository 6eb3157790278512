import csv
import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from allocation.models import Award, Pin, Season
from tests import factories as make
from tests.allocation.engine.seasons import CASES

MAY = ["--opens", "2021-05-01 00:00:00", "--closes", "2021-06-01 00:00:00"]


def command(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=StringIO())
    return output.getvalue()


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_worked_case(db, tmp_path, name):
    case = CASES[name]
    season, expected = case["season"], case["expected"]

    def load(kind, rows, *flags):
        if rows:
            with (path := tmp_path / f"{kind}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, rows[0])
                writer.writeheader()
                writer.writerows(rows)
            command("import_file", kind, path, *flags)

    load("categories", [{"code": code, "name": f"Category {code}"} for code in season["shares"]])
    load("members", case["members"])
    load("benefits", case["benefits"])
    flags = [
        f"--{key}={season[key]}" for key in ("subsidies", "opens", "closes", "scoring", "surplus")
    ]
    flags += [f"--share={code}={share}" for code, share in season["shares"].items()]
    command("create_season", 2021, *flags)
    load("requests", case["requests"], "--season", 2021)
    if "refused" in expected:
        with pytest.raises(CommandError, match=f"C1 has {expected['refused']}: 1 too many"):
            load("pins", case["pins"], "--season", 2021)
        assert not Pin.objects.exists()
        return
    load("pins", case["pins"], "--season", 2021)
    answer = json.loads(command("allocate", 2021, "--json"))
    assert answer["categories"] == expected["categories"]
    by_number = {decision["member_number"]: decision for decision in expected["decisions"]}
    assert {d["member_number"]: d for d in answer["decisions"]} == by_number
    command("publish", 2021)
    assert dict(Award.objects.values_list("member__member_number", "subsidy_number")) == {
        number: d["subsidy_number"] for number, d in by_number.items() if d["subsidy_number"]
    }


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--share C1=60 C2=30", "sum to 90"),
        ("--share C9=100", "Unknown category: C9"),
        ("--share C1", "“C1” is not like C1=17"),
        ("--share C1=nan", "is not like C1=17"),
        ("--share C1=50 --share C1=50", "C1 is given twice"),
        ("--share C1=100 --closes 2021-04-01", "close after it opens"),
        ("--share C1=100 --opens 2021-02-30", "--opens: “2021-02-30” is not a time"),
        ("--share C1=100 --opens 2021-05-16T02:30", "clock change"),
        ("--share C1=100 --opens 0001-01-01", "requests open"),
        ("--share C1=100 --subsidies -1", "number of subsidies"),
        ("--share C1=100 --amount much", "amount"),
        ("--shares-from-headcount", "no active members"),
    ],
)
def test_a_bad_season_is_refused_with_its_cause(db, flags, cause):
    make.categories()
    with pytest.raises(CommandError, match=cause):
        command("create_season", 2021, "--subsidies", 5, *MAY, *flags.split())
    assert not Season.objects.exists()


def test_shares_can_come_from_the_headcount(db):
    for number, category in enumerate(("C1", "C3", "C3", "C3")):
        make.member(str(number), category)
    make.member("gone", "C2", active=False)
    command("create_season", 2021, "--subsidies", 5, *MAY, "--shares-from-headcount")
    assert [share.percent for share in Season.objects.get().shares.all()] == [25, 0, 75, 0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("allocate 1999", "no 1999 season"),
        ("publish 2021", "no draft"),
        ("publish 2021 --run 77", "no run 77"),
    ],
)
def test_what_is_missing_is_named(db, arguments, cause):
    make.season()
    with pytest.raises(CommandError, match=cause):
        command(*arguments.split())


def test_a_season_without_requests_allocates_and_publishes(db):
    make.season()
    assert command("allocate", 2021).splitlines()[-1].split() == [
        "2021",
        "Total",
        "0",
        "2",
        "0",
        "0",
        "0",
        "%",
    ]
    assert "Awards: 0" in command("publish", 2021)
