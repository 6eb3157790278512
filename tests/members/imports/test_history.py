"""A history of benefits with a column, or a sheet, for each year."""

import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from allocation.audit.records.checking import examine
from allocation.files.own_data import write_own_data
from members.admin.pages import url
from members.imports.benefits import BenefitResource
from members.models import Benefit
from members.models.uploads import Meaning
from tests import factories as make
from tests.members.spreadsheets.sheets import workbook

pytestmark = pytest.mark.usefixtures("register", "records_agree")
TWO = [("M1", 2018, "subsidy", 2500), ("M2", 2019, "resort", None)]


@pytest.fixture
def register(files):
    return [make.member(number) for number in ("M1", "M2", "M3")]


def named_sheets(*sheets):
    def name_them(book):
        for sheet, (name, _rows) in zip(book.worksheets(), sheets, strict=True):
            sheet.name = name

    return workbook(*(rows for _name, rows in sheets), then=name_them)


def history():
    rows = Benefit.objects.values_list("member__member_number", "year", "service", "amount")
    return sorted(rows)


@pytest.mark.parametrize(
    "content",
    [
        "Matricule;Année;Prestation;Montant\nM1;2018;Subvention;2 500,00 DH\nM2;2019;Séjour;-",
        "Historique 2018\nMatricule;Nom;2018;2019\nM1;A;2500;non\nM2;B;0;Séjour\nM3;C;;-",
        "Matricule,Subvention 2018,Séjours 2019\nM1,2500,\nM2,,✓",
        "رقم المنخرط,٢٠١٨,سنة 2019\nM1,منحة 2500,لا\nM2,,إقامة",
        "Matricule,Service,2018,2019\nM1,Subvention,2500,\nM2,Séjour,,x",
        "Matricule,2018,,2019,\n,Prestation,Montant,Prestation,Montant\nM1,x,2500,,\nM2,,,Séjour,",
        ",2018,,2019,\nMatricule,Prestation,Montant,Prestation,Montant\nM1,x,2500,,\nM2,,,Séjour,",
    ],
)
def test_each_shape_gives_the_same_history(files, content):
    files.load("benefits", content)
    assert history() == TWO
    assert "Unchanged: 2" in files.load("benefits", files.export("benefits", "xlsx"))


def test_a_single_year_is_not_given_to_those_with_an_empty_cell(files):
    files.load("benefits", "Matricule,2018\nM1,x\nM2,\nM3,non")
    assert history() == [("M1", 2018, "subsidy", None)]


def test_the_column_s_year_or_a_day_in_it_is_a_tick(files):
    typed = ["2019", "2019.0", "2 019", "٢٠١٩", "12/07/2019", "7/13/19", "Subvention 12/07/2019"]
    # The last is what a date cell makes of 2019.
    cells = [*typed, 2019, date(2019, 7, 12), date(1905, 7, 11)]
    numbers = [make.member(f"T{at}").member_number for at in range(len(cells))]
    files.load(
        "benefits", workbook([["Matricule", 2019], *map(list, zip(numbers, cells, strict=True))])
    )
    assert history() == [(number, 2019, "subsidy", None) for number in numbers]


@pytest.mark.parametrize(("answer", "amounts"), [("tick", [None, None]), ("amount", [2018, 43658])])
def test_a_number_that_could_be_a_year_or_a_date_is_a_question(files, answer, amounts):
    content = "Matricule,2019,2020\nM1,Séjour 2018,\nM2,43658,\nM3,2018 DH,2000"
    files.refusal("benefits", content)
    assert "2018, 43658. What are they? [--word amount:dates=tick|amount] Rows: 2, 3." in files.told
    files.load("benefits", content, "--word", f"amount:dates={answer}")
    assert [row[3] for row in history()] == [*amounts, 2018, 2000]


def test_dates_of_another_year_than_their_column_s_are_one_question(files):
    content = (
        "Matricule,2019,2020\nM1,05/01/2020,\nM2,Séjour 12/07/2020,\n"
        "M3,du 28/12/2019 au 04/01/2020,du 01/07/2021 au 08/07/2021"
    )
    files.refusal("benefits", content)
    assert files.told.count("--word") == 1
    assert "such as 05/01/2020, 12/07/2020, du 01/07/2021 au 08/07/2021." in files.told
    refusal = files.refusal("benefits", content, "--word", "year:dates=no")
    assert "Row 4, 2020 (C)" in refusal and "not in the year of its column" in refusal
    files.load("benefits", content, "--word", "year:dates=yes")
    assert history() == [
        ("M1", 2019, "subsidy", None),
        ("M2", 2019, "resort", None),
        ("M3", 2019, "subsidy", None),
        ("M3", 2020, "subsidy", None),
    ]
    assert not Meaning.objects.exists()


def test_a_date_with_a_remark_is_no_period_and_is_asked_about(files):
    files.refusal("benefits", "Matricule,2019,2020\nM1,12/07/2019 - annulé,")
    assert "what does “12/07/2019 - annulé” mean?" in files.told


def test_what_a_wide_sheet_does_not_settle_is_named(files, monkeypatch):
    refusal = files.refusal("benefits", "Matricule,2018,2019,Aïd 2019\nM1,*,2,x")
    assert "Row 2, 2018 (B), “*”" in refusal
    assert "Row 2, 2019 (C), “2”" in refusal
    assert "Aïd 2019 (D): This column was not understood" in refusal
    monkeypatch.setattr(BenefitResource, "most_unfolded", 1)
    assert "than the limit of 1" in files.refusal("benefits", "Matricule,2018,2019\nM1,x,x")


def test_a_sheet_for_each_year_is_read_at_once(files):
    def book(amount):
        return named_sheets(
            ("2018", [["Réf", "Montant"], ["M1", 2500]]),
            ("Notes", [["Tenu par", "le service"]]),
            ("Séjours 2019", [["Liste"], ["Montant", "Réf"], [amount, "M2"]]),
        )

    refusal = files.refusal("benefits", book("beaucoup"), "--column", "A=member_number")
    assert "Row 3, sheet “Séjours 2019”, Montant (A), “beaucoup”" in refusal
    files.load("benefits", book(""), "--column", "A=member_number", "--sheet", "2018")
    assert history() == TWO[:1]
    files.load("benefits", book(""))
    assert history() == TWO
    assert "“Notes” was not read" in files.told


def test_an_empty_cell_takes_the_service_that_its_sheet_is_named_for(files):
    rows = [["Matricule", "Prestation"], ["M1", "Subvention"], ["M2", ""]]
    files.load("benefits", named_sheets(("Séjours 2019", rows)))
    assert history() == [("M1", 2019, "subsidy", None), ("M2", 2019, "resort", None)]


def test_leavers_and_second_stays_are_questions(files):
    stays = [["Matricule", "Montant"], ["GONE", 1], ["M1", 900], ["M1", 600.5]]
    content = named_sheets(("Séjours 2018", stays), ("Séjours 2019", stays[:2]))
    files.refusal("benefits", content)
    assert "[--leave-out unknown-members]" in files.told
    assert "[--count-once all]" in files.told
    files.load("benefits", content, "--leave-out", "unknown-members", "--count-once", "all")
    assert history() == [("M1", 2018, "resort", Decimal("1500.50"))]
    assert files.told.count("“GONE”: Left out") == 2


def test_an_amount_can_be_changed_taken_back_and_not_forged(files):
    titles = "member_number,year,service,amount\n"
    files.load("benefits", f"{titles}M1,2018,subsidy,2500\nM1,2018,resort,900")
    before = history()
    assert "Changed: 1" in files.load("benefits", f"{titles}M1,2018,subsidy,\nM1,2018,resort,950")
    assert [row[3] for row in history()] == [950, 2500]
    assert not examine().found
    files.run("undo_import")
    assert history() == before
    Benefit.objects.filter(service="resort").update(amount=1)
    assert "900.00" in examine().found[0]["texts"]["en"]
    Benefit.objects.filter(service="resort").update(amount=900)


def test_a_merge_keeps_the_amount_and_the_member_can_read_it(files, register, visit, clerk):
    files.load("benefits", "Matricule,2018,2019\nM1,x,\nM2,2500,300")
    files.run("merge_members", "M1", "M2")
    assert history() == [("M1", 2018, "subsidy", 2500), ("M1", 2019, "subsidy", 300)]
    assert "300.00 MAD" in visit(clerk).get(url("members_member_change", register[0].pk)).text
    write_own_data(register[0], file := io.BytesIO())
    with zipfile.ZipFile(file) as held:
        assert any(b"300.00" in held.read(name) for name in held.namelist())


def test_a_file_leaves_this_site_s_award_alone(files):
    season = make.season(subsidies=1, amount=3000)
    (holder,) = make.applicants(season, 1)
    make.published(season)
    files.load("benefits", f"Matricule,2021\n{holder.member_number},50")
    assert "the amount is not read" in files.told
    assert history() == [(holder.member_number, 2021, "subsidy", None)]


def test_the_board_sees_the_years_before_the_first_season(files, visit, auditor):
    make.imported("programmes", "code,name\neid,Eid grant")
    files.load("benefits", "Matricule,2018,2019\nM1,2500,Séjour\nM2,x,\nM3,1000.5,")
    files.load("benefits", "Matricule,2018\nM1,700", "--value", "programme=eid")
    reader, address = visit(auditor), "/admin/allocation/season/report/"
    assert "700.00" in reader.get(address).text.partition('id="imported-eid"')[2]
    export = reader.get(address, {"format": "csv"}).getvalue().decode()
    for figure in ("served,3", "with an amount,2", "amount (MAD),3500.50"):
        assert f"2018,Subsidy,,,Imported: {figure}," in export
