"""A year, or five digits, where a date is expected."""

from datetime import date

import pytest

from tests.members.spreadsheets.sheets import members, workbook

ALONE = [1960, "١٩٦٠", "00/00/1960", "xx/xx/1960", "vers 1960", "1960-00-00", date(1905, 5, 13)]


def test_a_year_of_birth_needs_staff_to_choose_its_day(files):
    content = workbook(members(*({"birth_date": written} for written in ALONE)))
    refusal = files.refusal("members", content)
    assert "Row 2, birth_date (D), “1960”: This is only a year, with no day and month" in refusal
    assert "Row 8, birth_date (D), “1905-05-13”: This is the year 1960 typed" in refusal
    assert "--year-only" in refusal
    files.load("members", content, "--year-only", "07-01")
    assert "Only the year is given. It was read as 1960-07-01" in files.told
    assert files.column("members", "birth_date") == ["1960-07-01"] * len(ALONE)


@pytest.mark.parametrize("written", ["1996", "18/06/1905"])
def test_no_day_stands_for_a_year_of_employment(files, written):
    rows = members({"employment_date": written})
    assert "no day and month" in files.refusal("members", rows, "--year-only", "01-01")


def test_a_year_in_a_date_cell_of_a_year_column(files):
    files.load("members", workbook(members({"last_benefit_year": date(1905, 7, 11)})))
    assert "the year 2019 typed in a date cell" in files.told
    assert files.column("members", "last_benefit_year") == [2019]


@pytest.mark.parametrize(
    "cells",
    [("19633",), (date(1971, 3, 14), 19633), ("14/03/1971", 19633), ("14/03/1971", "10371")],
)
def test_five_digits_among_dates_are_a_slip(files, cells):
    content = workbook(members(*({"birth_date": cell} for cell in cells)))
    assert f"“{cells[-1]}”: This is not a date" in files.refusal("members", content)


def test_a_whole_column_that_lost_its_format_is_read(files):
    files.load("members", members({"birth_date": "29304"}, {"birth_date": "19633"}))
    assert files.column("members", "birth_date") == ["1980-03-24", "1953-10-01"]


def test_a_year_replaces_a_day_that_stood_for_it_but_no_whole_date(files):
    files.load("members", members({}, {"birth_date": "1960"}), "--year-only", "01-01")
    years = members({"birth_date": "1974"}, {"birth_date": "1960"})
    files.load("members", years, "--year-only", "07-01")
    assert "The register has the whole date, 1974-03-04. It stays." in files.told
    assert files.column("members", "birth_date") == ["1974-03-04", "1960-07-01"]


@pytest.mark.parametrize("stored", ["1960", "1960-03-24"])
def test_the_same_year_of_birth_does_not_make_the_same_person(files, stored):
    files.load("members", members({"birth_date": stored}), "--year-only", "01-01")
    another = members({"name": "Someone Else", "birth_date": "1960"})
    assert "belongs to Member 1" in files.refusal("members", another, "--year-only", "01-01")
