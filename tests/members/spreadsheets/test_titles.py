"""What titles say, where they stand, and the rows that are no records."""

import pytest

from tests.members.spreadsheets import formats
from tests.members.spreadsheets.formats import Look
from tests.members.spreadsheets.sheets import REQUEST_TITLES, members

MEMBER = "0041207"


def titled(rows, **titles):
    return [[titles.get(title, title) for title in rows[0]], *rows[1:]]


@pytest.mark.parametrize("title", ["N°", "ID", "الرقم"])
@pytest.mark.parametrize("numbers", [(1, 2, 3), (3, 1, 2), (41, 42, 43), ("01", "02", "03")])
def test_line_numbers_are_not_member_numbers(files, title, numbers):
    rows = titled(members(*({"member_number": n} for n in numbers)), member_number=title)
    assert "(member_number) is missing" in files.refusal("members", rows)
    assert "only numbers the lines" in files.told
    assert "New: 3" in files.load("members", rows, "--column", "A=member_number")


def test_short_numbers_under_a_vague_title_are_a_warning(files):
    rows = members({"member_number": 7}, {"member_number": 31})
    files.load("members", titled(rows, member_number="N°"))
    assert "Check that it does not just number the lines" in files.told


@pytest.mark.parametrize(
    "title", ["N° agent", "Matricule de l'employé", "2. Quel est votre matricule ? *", "Your ID"]
)
def test_a_form_s_question_beside_its_line_number(files, season, title):
    titles = ["ID", "Heure de début", "Heure de fin", title, "Prestation souhaitée"]
    row = [1, "21/05/2021 16:20", "21/05/2021 16:24", MEMBER, "Séjour"]
    files.load("requests", [titles, row])
    assert files.rows("requests") == [
        {"member_number": MEMBER, "service": "resort", "submitted_at": "2021-05-21T16:24:00+01:00"}
    ]


@pytest.mark.parametrize(
    "title",
    ["E-mail (épouse)", "Email / spouse", "E-mail\nconjoint", "Email الزوج", "Mail [ancien]"],
)
def test_someone_else_s_column_is_ignored(files, title):
    files.load("members", members({title: "other@example.org"}))
    assert "not the member's own" in files.told
    assert files.column("members", "email") == [""]


def test_the_member_s_own_column_is_found_beside_the_others(files):
    others = {"Date de naissance (enfants)": "2010-01-01", "E-mail (bureau)": "desk@example.org"}
    files.load("members", members(others | {"E-mail (facultatif)": "own@example.org"}))
    assert "Warning" not in files.told
    assert files.column("members", "email") == ["own@example.org"]


def test_words_of_a_title_that_are_not_understood_are_named(files):
    files.load("members", members({"E-mail (bureau)": "desk@example.org"}))
    assert "“bureau” in this title was not understood" in files.told


@pytest.mark.parametrize(
    ("title", "written", "read"),
    [
        ("submitted_at_utc", "2021-05-21 15:00", "16:00"),
        ("Horodateur (GMT+2)", "2021-05-21 15:00", "14:00"),
        ("Timestamp (Europe/Paris)", "2021-05-21 15:00", "14:00"),
        ("تاريخ الطلب (بتوقيت غرينتش)", "2021-05-21 15:00", "16:00"),
        ("Timestamp (UTC)", "2021-05-21 15:00+01:00", "15:00"),
        ("Timestamp", "Fri May 21 2021 15:00:00 GMT+0200 (Central European Time)", "14:00"),
    ],
)
def test_a_title_s_time_zone(files, season, title, written, read):
    files.load("requests", [[*REQUEST_TITLES[:2], title], [MEMBER, "subsidy", written]])
    assert files.column("requests", "submitted_at") == [f"2021-05-21T{read}:00+01:00"]


def test_the_time_zone_of_a_time_column(files, season):
    titles = [*REQUEST_TITLES[:2], "Date", "Heure (UTC)"]
    files.load("requests", [titles, [MEMBER, "subsidy", "21/05/2021", "23:30"]])
    assert files.column("requests", "submitted_at") == ["2021-05-22T00:30:00+01:00"]


@pytest.mark.parametrize(
    ("title", "written"),
    [
        ("Né le (MM/JJ/AAAA)", "03/04/1980"),
        ("DOB mm-dd-yyyy", "03-04-1980"),
        ("تاريخ الازدياد (شهر/يوم/سنة)", "03/04/1980"),
        ("Naissance (AA/MM/JJ)", "80/03/04"),
    ],
)
def test_a_title_s_date_order_holds_for_its_own_column(files, title, written):
    rows = members({"birth_date": written, "employment_date": "24/09/2005"})
    files.load("members", titled(rows, birth_date=title))
    assert files.column("members", "birth_date") == ["1980-03-04"]


def test_a_date_against_its_title_is_refused_unless_staff_overrule_the_title(files):
    rows = titled(members({"birth_date": "24/03/1980"}), birth_date="DOB (MM/DD/YYYY)")
    assert "when the month comes first" in files.refusal("members", rows)
    assert "New: 1" in files.load("members", rows, "--date-order", "day")


@pytest.mark.parametrize("write", [*formats.STYLED, formats.as_csv])
def test_titles_on_two_rows_and_printed_pages(files, write):
    upper = [Look("Matricule", down=1), "Nom", "Catégorie", "Date", "", "Situation", "Nombre"]
    lower = ["", "", "", "de naissance", "d'embauche", "familiale", "d'enfants"]
    head = [["Liste des adhérents"], [*upper, "Conjoint", ""], [*lower, "Nom", "E-mail"]]
    _titles, one, two = members(*[{"spouse": "Other", "mail": "other@example.org"}] * 2)
    foot = ["Édité le 02/05/2021", "", "", "Page 1 sur 2"]
    files.load("members", write([*head, one, foot, *head, two, ["", "", "صفحة ٢ من ٢"]]))
    assert files.told.count("Left out") == 2
    read = [(row["name"], row["email"]) for row in files.rows("members")]
    assert read == [("Member 1", ""), ("Member 2", "")]


def test_a_row_that_says_how_to_write_dates(files):
    titles, row = members({"birth_date": "03/04/1980"})
    files.load("members", [titles, ["", "", "", "MM/DD/YYYY"], row])
    assert files.column("members", "birth_date") == ["1980-03-04"]


def test_no_record_is_taken_for_titles_or_for_a_footer(files):
    rows = [["code", "name", "name_fr"], ["CAT", "Name", ""], ["C8", "Page 2", ""], ["Page 1 / 1"]]
    assert "New: 2" in files.load("categories", rows)


def test_a_record_above_the_titles_is_named(files):
    titles, one, two = members({}, {})
    files.load("members", [one, titles, two])
    assert "Row 1, “M1”: Left out: this row is above the titles" in files.told


@pytest.mark.parametrize(
    "banner", [["Responsable", "M. Alami"], ["", "", "Liste des adhérents et de leurs conjoints"]]
)
def test_a_banner_is_no_row_of_titles(files, banner):
    assert "New: 1" in files.load("members", [banner, *members({})])
