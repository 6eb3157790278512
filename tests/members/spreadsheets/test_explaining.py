"""What staff say of a file's titles and words, and what is remembered."""

import io

import pytest
import xlsxwriter

from tests.allocation.files.test_journey import confirm, send, upload
from tests.members.spreadsheets.sheets import members, workbook
from tests.pages import text

PARTNERED = members({"marital_status": "Pacsé"})
AS_MARRIED = ("--word", "marital_status:pacsé=married")


def retitled(rows, old, new):
    return [[new if title == old else title for title in rows[0]], *rows[1:]]


def test_a_word_is_asked_about_and_then_remembered(files):
    files.refusal("members", PARTNERED)
    assert "what does “Pacsé” mean? [--word marital_status:pacse=" in files.told
    files.load("members", PARTNERED, *AS_MARRIED)
    files.load("members", members({"marital_status": "single"}, {"marital_status": "PACSE"}))
    assert files.column("members", "marital_status") == ["single", "married"]


def test_a_meaning_that_does_not_exist_changes_nothing(files):
    assert "Pacsé" in files.refusal("members", PARTNERED, "--word", "marital_status:pacsé=engaged")
    assert "--word" in files.refusal("members", PARTNERED, "--word", "married")


def test_a_dry_run_and_an_undone_import_teach_nothing(files):
    files.load("members", PARTNERED, *AS_MARRIED, "--dry-run")
    files.refusal("members", PARTNERED)
    files.load("members", PARTNERED, *AS_MARRIED)
    files.run("undo_import")
    assert "Pacsé" in files.refusal("members", PARTNERED)


def test_a_title_is_remembered_wherever_its_column_moves(files):
    first = retitled(members({"children": "1"}), "children", "PAC")
    files.load("members", first, "--column", "G=children")
    second = retitled(members({"children": "3"}), "children", "PAC")
    files.load("members", [row[::-1] for row in second])
    assert files.column("members", "children") == [3]


def test_a_known_column_that_staff_ignored_is_named_each_time(files):
    rows = [row[::-1] for row in members({"phone": "0612345678"})]
    files.load("members", rows, "--column", "A=")
    files.load("members", rows)
    assert "phone (A): Ignored, as staff said" in files.told
    assert "phone" not in files.rows("members")[0]


def test_the_preview_takes_a_word_and_a_value_for_every_row(files, visit, clerk):
    client = visit(clerk)
    rows = retitled(PARTNERED, "category", "zone")
    preview = upload(client, rows)
    [asked] = preview.context["form"].asked
    preview = send(client, preview, **{asked: "married", "all-category": "C4"})
    assert "The file is imported" in text(confirm(client, preview))
    assert [(row["category"], row["marital_status"]) for row in files.rows("members")] == [
        ("C4", "married")
    ]


def test_import_with_a_changed_answer_says_why_it_shows_the_preview_again(files, visit, clerk):
    client = visit(clerk)
    preview = upload(client, [row[::-1] for row in members({"phone": "0612345678"})])
    assert "Nothing is imported yet" in text(confirm(client, preview, A=""))
    assert files.rows("members") == []


@pytest.mark.parametrize(
    ("field", "good", "bad"),
    [("phone", "+212612345678", "06123"), ("email", "a@example.org", "a@")],
)
def test_a_faulty_contact_can_be_left_out_and_the_stored_one_stays(files, field, good, bad):
    files.load("members", members({field: good}))
    rows = members({field: bad}, {field: bad}, {field: good})
    files.refusal("members", rows)
    assert f"[--leave-out {field}]" in files.told
    files.load("members", rows, "--leave-out", field)
    assert "Row 3" in files.told
    assert files.column("members", field) == [good, "", good]


def test_an_account_under_an_unknown_title_is_asked_about(files):
    rows = members({"Compte de virement": "007780000000000000000160"})
    assert "may bear on the result" in files.refusal("members", rows)


@pytest.mark.parametrize("word", ["NULL", "NaN", "n/a", "None"])
def test_a_word_for_nothing_is_no_member_number(files, word):
    assert "not a member number" in files.refusal("members", members({"member_number": word}))


@pytest.mark.parametrize(("from_1904", "born"), [(False, "1976-03-23"), (True, "1980-03-24")])
def test_a_day_number_counts_from_the_workbooks_own_start(files, from_1904, born):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(members({"birth_date": 27842})):
            sheet.write_row(number, 0, row)
    files.load("members", file.getvalue())
    assert files.column("members", "birth_date") == [born]


def test_a_hidden_sheet_does_not_stand_in_for_a_visible_one_with_an_unknown_title(files):
    visible = retitled(members({"name": "This year"}), "children", "PAC")
    hidden = members({"name": "Last year"})
    content = workbook(visible, hidden, then=lambda book: book.worksheets()[1].hide())
    assert "(children) is missing" in files.refusal("members", content)
    assert "“Sheet2” is hidden. It was not read" in files.told
    files.load("members", content, "--column", "G=children")
    assert files.column("members", "name") == ["This year"]
