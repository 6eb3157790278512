"""The verifier on stay bundles. They are written here, so that the format is pinned by a test."""

import ast
import csv
import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import pytest

from allocation.audit import verify
from allocation.engine.scoring import millionths, six_decimals
from allocation.engine.stays import StayPin, allocate
from tests.allocation.engine.stays.seasons import (
    CASES,
    case_inputs,
    key,
    random_stays,
    season,
    weeks,
    wish,
)

FILES = ("rules.json", "inputs.csv", "weeks.csv", "wishes.csv", "pins.csv", "decisions.csv")


def iso(second):
    return datetime.fromtimestamp(second, UTC).isoformat()


def write_bundle(inputs, result, folder):
    rules = asdict(inputs.rules) | {
        key: iso(getattr(inputs.rules, key)) for key in ("opens", "closes")
    }
    rules = {name: value for name, value in rules.items() if value is not None}
    (folder / "rules.json").write_text(json.dumps(rules, default=str))

    def write(name, header, rows):
        with (folder / name).open("w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header.split(","))
            writer.writerows(
                [str(c).lower() if isinstance(c, bool) else c for c in r] for r in rows
            )

    def shown(score):
        if score and inputs.rules.scoring == "points":
            return six_decimals(millionths(score.numerator, score.denominator))

    facts = "category,birth_date,employment_date,marital_status,children,last_benefit_year,"
    facts += "service,active,withdrawn,benefited_this_year,excluded"
    write(
        "inputs.csv",
        f"member,submitted_at,{facts}",
        (
            (e.member_number, iso(e.submitted_at), *(getattr(e, f) for f in facts.split(",")))
            for e in inputs.entries
        ),
    )
    write(
        "weeks.csv",
        "centre,type,arrival,nights,units,closed_at",
        ((*w.key, w.nights, w.units, result.closed_at[w.key]) for w in inputs.weeks),
    )
    write(
        "wishes.csv",
        "member,wish,centre,type,arrivals",
        (
            (member, number, w.centre, w.type, " ".join(map(str, w.arrivals)))
            for member, wishes in inputs.wishes.items()
            for number, w in enumerate(wishes, 1)
        ),
    )
    write(
        "pins.csv", "member,centre,type,arrival", ((p.member_number, *p.key) for p in inputs.pins)
    )
    write(
        "decisions.csv",
        "member,category,outcome,reason,rank,turn,wish,centre,type,arrival,score",
        (
            (v.entry.member_number, v.entry.category, v.outcome, v.reason, v.rank, v.turn, v.wish)
            + (*(v.week or [None] * 3), shown(v.score))
            for v in result.verdicts
        ),
    )
    return seal(folder)


def seal(folder, service="resort"):
    files = {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in FILES}
    listing = "".join(f"{digest}  {name}\n" for name, digest in files.items())
    fingerprint = hashlib.sha256(listing.encode()).hexdigest()
    manifest = {"format": 1, "service": service, "fingerprint": fingerprint, "files": files}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return fingerprint


# C1-1 slides to week 2 for C1-2, C1-3 waits, and C1-4 leaves week 3 its one unit as a spare.
SMALL = season(
    weeks(1, 1, 1, 2, 1),
    {
        "C1-1": (wish(1, 2),),
        "C1-2": (wish(1),),
        "C1-3": (wish(2),),
        "C1-4": (wish(1), wish(3, 4)),
    },
    [StayPin("C1-5", *key(5))],
    C1=5,
)


@pytest.fixture(scope="module")
def result():
    return allocate(SMALL)


@pytest.fixture
def fingerprint(result, tmp_path):
    return write_bundle(SMALL, result, tmp_path)


def test_an_honest_bundle_passes_with_the_standard_library_alone(fingerprint, tmp_path):
    shutil.copy(verify.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "verify.py", fingerprint]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout.count("passed")) == (0, "", 16)
    assert "It is the published result." in done.stdout


def test_the_verifier_agrees_with_the_engine(tmp_path, capsys):
    cases = [case_inputs(case) for case in CASES.values() if "refused" not in case["expected"]]
    for number, inputs in enumerate([*cases, *map(random_stays, range(80))]):
        status = verify.main(tmp_path, write_bundle(inputs, allocate(inputs), tmp_path))
        assert (number, status) == (number, 0), capsys.readouterr().out[-2000:]


STUDIO = "Agadir,Studio,2021-07-"
FORGERIES = [
    ("decisions.csv", "C1-3,C1,waiting,,3,3", "C1-3,C1,waiting,,3,4", "Turns", "C1-3"),
    ("decisions.csv", "C1-3,C1,waiting,,3", "C1-3,C1,waiting,,2", "Ranks", "C1-3"),
    ("decisions.csv", "C1-3,C1,waiting,", "C1-3,C1,ineligible,excluded", "Eligibility", "C1-3"),
    ("decisions.csv", "C1-3,C1,waiting", "C1-3,C1,selected", "Promises", "C1-3"),
    ("decisions.csv", "C1-3,C1,", "C1-9,C1,", "One decision for each request", "C1-3"),
    ("decisions.csv", "4,4,2,Agadir", "4,4,1,Agadir", "Promises", "C1-4: wish"),
    ("decisions.csv", "4,4,2,Agadir", "4,4,2,Ifrane", "Promises", "C1-4: centre"),
    ("decisions.csv", "3,3,,,,", f"3,3,,{STUDIO}17", "Weeks given", "C1-3"),
    ("decisions.csv", f"{STUDIO}03", f"{STUDIO}17", "Weeks given", "C1-2"),
    ("decisions.csv", f"{STUDIO}03", "Agadir,Studio,", "Weeks given", "C1-2"),
    ("decisions.csv", f"{STUDIO}31", f"{STUDIO}17", "Weeks given", "C1-5"),
    ("decisions.csv", f"{STUDIO}10", f"{STUDIO}03", "Weeks given", "more stays than units"),
    ("decisions.csv", f"{STUDIO}24", f"{STUDIO}17", "Spare units", "1, but should be 2"),
    ("weeks.csv", "03,7,1,2", "03,7,1,1", "Closing turns", "2021-07-03"),
    ("weeks.csv", "17,7,1,", "17,7,1,4", "Closing turns", "2021-07-17"),
    ("weeks.csv", "10,7,1,", "10,7,2,", "Promises", "C1-3"),
    ("weeks.csv", "03,7,1,", "03,8,1,", "Weeks on offer", "2021-07-10 overlaps"),
    ("weeks.csv", "03,7,1,", "03,0,1,", "Weeks on offer", "2021-07-03 has no night"),
    ("weeks.csv", "31,7,1,", "31,7,0,", "Pins", "C1-5"),
    ("weeks.csv", "03,7,1,", "03,7,few,", "The bundle cannot be read", "few"),
    ("wishes.csv", f"C1-3,1,{STUDIO}10", f"C1-3,1,{STUDIO}17", "Promises", "C1-3"),
    ("wishes.csv", f"C1-3,1,{STUDIO}10", f"C1-3,1,{STUDIO}11", "Wishes", "not offered"),
    ("wishes.csv", "C1-4,2,", "C1-4,1,", "Wishes", "wish 1 of C1-4 is there twice"),
    ("wishes.csv", "C1-4,2,", "C1-4,51,", "Wishes", "from 1 to 50"),
    ("wishes.csv", "C1-3,1,", "C1-9,1,", "Wishes", "no request"),
    ("pins.csv", "C1-5", "C1-3", "Promises", "C1-5"),
    ("pins.csv", "C1-5", "C1-9", "Pins", "C1-9 is not eligible"),
    ("inputs.csv", "2010-09-01", "2000-09-01", "Scores", "C1-1"),
    ("inputs.csv", "resort", "subsidy", "Eligibility", "should be 'subsidy'"),
    ("rules.json", '"100"', '"90"', "Rules", "sum to 100"),
    ("rules.json", '"resort"', '"subsidy"', "Format", "same known service"),
]


@pytest.mark.parametrize(("name", "old", "new", "rule", "named"), FORGERIES)
def test_a_forgery_is_caught_though_the_manifest_matches(
    fingerprint, tmp_path, capsys, name, old, new, rule, named
):
    path = tmp_path / name
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    assert verify.main(tmp_path, fingerprint) == 1
    output = capsys.readouterr().out
    assert f"FAILED  Manifest\n        {name}" in output
    assert "FAILED  Fingerprint" in output
    seal(tmp_path)
    assert verify.main(tmp_path) == 1
    assert named in capsys.readouterr().out.partition(f"FAILED  {rule}")[2].partition("passed")[0]


def test_a_manifest_for_the_other_service_is_caught(fingerprint, tmp_path, capsys):
    seal(tmp_path, "subsidy")
    assert verify.main(tmp_path, fingerprint) == 1
    assert "FAILED  Format" in capsys.readouterr().out


def test_the_verifier_keeps_to_the_grammar_of_python_3_9():
    assert ast.parse(Path(verify.__file__).read_text(), feature_version=(3, 9)).body
