"""“No” is not a reason."""

import pytest

from tests.members.spreadsheets.sheets import REQUEST_TITLES, workbook


def requests(reason):
    row = ["0041207", "subsidy", "2021-05-20 10:00", reason]
    return [[*REQUEST_TITLES, "Motif d'exclusion"], row]


def test_words_that_say_no_exclude_nobody(files, season):
    for word in ("NON", "Néant", "لا شيء", "áÇ", "-", "R.A.S.", "0,00", "Non exclu(e)", "False"):
        files.load("requests", requests(word))
        assert season.requests.get().exclusion_reason == "", word
    files.load("requests", requests("Non conforme"))
    assert season.requests.get().exclusion_reason == "Non conforme"


@pytest.mark.parametrize("cell", [0, False])
def test_nor_does_a_number_or_a_tick_box(files, season, cell):
    files.load("requests", workbook(requests(cell)))
    assert season.requests.get().exclusion_reason == ""


def test_lost_letters_exclude_nobody(files, season):
    assert "Write the reason in words" in files.refusal("requests", requests("??"))


def test_no_is_no_reason_to_pin(files, season):
    files.load("requests", requests(""))
    rows = [["member_number", "reason"], ["0041207", "non"]]
    assert "Row 2, reason (B), “non”: This gives no reason" in files.refusal("pins", rows)
