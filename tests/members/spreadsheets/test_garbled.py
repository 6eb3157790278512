"""Text that went through the wrong code page."""

import ftfy.bad_codecs  # noqa: F401, it registers the sloppy code pages
import pytest

from members.spreadsheets.values.cells import tidy
from tests import factories as make
from tests.members.spreadsheets import formats
from tests.members.spreadsheets.sheets import members

NAMES = ["Hélène Saïd", "Élodie BELMÉKI", "ليلى التزروتي", "لا", "Joël d’Agadir", "طه Naïm"]


@pytest.mark.parametrize(
    "page", ["sloppy-windows-1252", "latin-1", "sloppy-windows-1256", "mac-roman", "cp850", "cp437"]
)
def test_utf8_opened_as_a_code_page(page):
    names = NAMES[:2] if page == "cp437" else NAMES
    assert [tidy(name.encode().decode(page)) for name in names] == names


def test_one_code_page_opened_as_another_and_twice():
    assert [tidy(name.encode("cp1256").decode("cp1252")) for name in NAMES[2:4]] == NAMES[2:4]
    assert tidy("Élodie BELMÉKI".encode("cp1252").decode("cp1256")) == "Élodie BELMÉKI"
    assert tidy("Aïcha".encode().decode("cp1252").encode().decode("cp1252")) == "Aïcha"


@pytest.mark.parametrize(
    "text",
    [
        *NAMES,
        "ÉTÉ À FÈS",
        "créée « ici »",
        "João Núñez",
        "Müller Øre",
        "Şükrü",
        "مسجل بCNOPS",
        "ⵜⴰⵎ",
    ],
)
def test_sound_text_is_left_alone(text):
    assert tidy(text) == text


@pytest.mark.parametrize("write", formats.ALL)
def test_titles_and_words_are_repaired_too_and_staff_are_told(files, write):
    rows = members({"name": "عائشة", "marital_status": "أرملة"})
    rows[0][1] = "الاسم الكامل"
    files.load("members", write([[c.encode("cp1256").decode("cp1252") for c in r] for r in rows]))
    assert "Row 2, الاسم الكامل (B), “عائشة”: Text in this column had been garbled" in files.told
    (row,) = files.rows("members")
    assert (row["name"], row["marital_status"]) == ("عائشة", "widowed")


def test_a_name_stored_garbled_is_put_right_by_a_sound_file(files):
    make.member("M1", name="H√©l√®ne")
    content = files.export("members", "csv")
    assert "Unchanged: 1" in files.load("members", content)
    files.load("members", content.decode().replace("H√©l√®ne", "Hélène"))
    assert files.column("members", "name") == ["Hélène"]
