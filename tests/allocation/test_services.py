"""Shared code asks a service's object, and hardly ever which service it is."""

import re
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from allocation.actions.runs import make_run
from allocation.models import Run
from allocation.models.services import PerService, UnknownService
from tests import factories as make

ROOT = Path(__file__).parents[2]
MOST_BRANCHES = 15
NAME = r"""(Service\.(SUBSIDY|RESORT)|["'](subsidy|resort)["'])"""
BRANCH = re.compile(
    "|".join(
        (
            r"(?<!def )\bof_stays?\b",
            rf"(==|!=|\.service =) {NAME}",
            rf"{NAME} (not )?in\b",
            r"\bif (not )?(self|award|pin|decision|each)\.week(_id)?\b(?!\.)",
            r"\bif week else\b",
            r'"(week|service)" (not )?in (?!request\.)',
        )
    )
)
# Migrations and retired names serve earlier releases, and a new service never passes through them.
OWN_CODE = re.compile(
    r"(^|/)(services|stays|subsidies)(/|\.py$)|/migrations/|^config/(moved|retired)\.py$"
)


def branches():
    for folder in ("allocation", "members", "config", "templates"):
        for path in sorted((ROOT / folder).rglob("*")):
            name = path.relative_to(ROOT).as_posix()
            if path.suffix in (".py", ".html", ".txt") and not OWN_CODE.search(name):
                for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                    if BRANCH.search(line):
                        yield f"{name}:{number}: {line.strip()}"


def test_few_lines_of_shared_code_choose_between_the_services():
    found = list(branches())
    assert 0 < len(found) <= MOST_BRANCHES, "\n".join(found)


def test_an_unknown_service_is_not_taken_for_a_subsidy(db):
    with pytest.raises(UnknownService, match="'loan'"):
        make_run(season=make.season(), service="loan", actor=None)
    assert not Run.objects.exists()


def test_a_table_that_lacks_a_service_stops_the_site_from_starting():
    with pytest.raises(ImproperlyConfigured, match="Nothing is supplied for: resort"):
        PerService(subsidy=object())
