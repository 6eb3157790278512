"""Residences, wishes, pins to a week and parties, in files."""

import json
from datetime import date
from io import BytesIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from allocation.actions.stays.residences import rename
from allocation.files.stays.wish_lists import Choice, store_wishes
from allocation.models import Centre
from members.models import TrailEntry, Upload
from members.trail.chain import exclusive
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.pages import form_of

WEEKS = "centre,type,beds,arrival,nights,units\n"
WISHES = "member_number,wish,centre,type,arrivals\n"
PINS = "member_number,centre,type,arrival,reason\n"
REQUESTS = "member_number,service,submitted_at,party\n"
BOTH = "2021-07-03 2021-07-10"


@pytest.fixture
def season(db):
    """Agadir has a studio of 4 beds on 3 and 10 July. C1-001 and C1-002 ask for a stay."""
    made = make.season()
    inventory.residence(made, [1, 1])
    Centre.objects.update(name_ar="أكادير")
    inventory.guests(made, [], [])
    make.request(made, make.member("S"))
    return made


@pytest.fixture
def load(season, tmp_path):
    def run(kind, text):
        (path := tmp_path / "file").write_text(text)
        return " ".join(make.command("import_file", kind, path, "--season=2021"))

    return run


def rows(kind, *names):
    return [tuple(map(row.get, names)) for row in json.loads(make.exported(kind, 2021, "json"))]


@pytest.mark.parametrize(
    "text",
    [
        "Centre;Type de logement;Lits;Date d'arrivée;Nuitées;Unités;Tarif (DH);Prix C1\n"
        "AGADIR;studio;4;17/07/21;7;3;1 500,50 DH;900",
        "المركز,نوع السكن,عدد الأسرة,تاريخ الوصول,عدد الليالي,عدد الوحدات,الثمن,ثمن القضاة\n"
        "اكادير,Studio,٤,17 يوليوز 2021,٧,٣,1500.5,900 درهم",
    ],
)
def test_an_offer_is_read_in_any_language(load, text):
    assert "New: 1." in load("residences", text)
    found = rows("residences", "centre", "type", "arrival", "units", "price", "price_C1")
    assert found[2] == ("Agadir", "Studio", "2021-07-17", 3, "1500.50", "900.00")


@pytest.mark.parametrize(
    ("cell", "price", "warning"),
    [
        ("1.500", "1500.00", "read as 1500 dirhams"),
        ("1.500,5", "1500.50", ""),
        ("1,5005E+03", "1500.50", ""),
        ("0", "0.00", ""),
        ("n/a", None, "read as no price"),
    ],
)
def test_prices(load, cell, price, warning):
    told = load("residences", f'{WEEKS.strip()},price\nAgadir,Studio,4,2021-07-03,7,1,"{cell}"')
    assert rows("residences", "price")[0] == (price,)
    assert warning in told if warning else "Warning" not in told


def test_the_console_previews_a_shorter_list_and_imports_it(load, visit, clerk):
    load("wishes", f"{WISHES}C1-001,1,Agadir,Studio,2021-07-03\nC1-001,2,Agadir,Studio,2021-07-10")
    client, file = visit(clerk), f"{WISHES}C1-001,1,Agadir,Studio,{BOTH}".encode()
    client.post("/admin/files/import/wishes/?season=2021", {"file": SimpleUploadedFile("w", file)})
    make.work()
    preview = client.get(address := f"/admin/files/upload/{Upload.objects.get().pk}/")
    assert BOTH in preview.content.decode()
    client.post(address, form_of(preview) | {"digest": Upload.objects.get().preview["digest"]})
    make.work()
    assert rows("wishes", "wish", "arrivals") == [(1, BOTH)]


def test_a_new_name_keeps_its_first_spelling_and_a_near_miss_is_pointed_out(load):
    lines = ("Tétouan,F2,4,2021-07-03", "TETOUAN,f 2,4,2021-07-10", "Agadr,F2,4,2021-07-03")
    told = load("residences", WEEKS + "".join(f"{line},7,1\n" for line in lines))
    assert "close to “Agadir”" in told
    assert rows("residences", "centre", "type")[-2:] == [("Tétouan", "F2")] * 2


@pytest.mark.parametrize(
    "cells",
    [
        [BOTH],
        ["10/07/2021, 03/07/2021"],
        ["samedi 3 juillet 2021 et samedi 10 juillet 2021"],
        ["٣/٧/٢٠٢١ و١٠/٧/٢٠٢١"],
        ["July 3, 2021; July 10, 2021"],
        ["2021-07-10", "3 juil. 21"],
    ],
)
def test_dates_come_in_one_cell_or_a_row_each(load, cells):
    load("wishes", WISHES + "".join(f'C1-001,1,أكادير,STUDIO,"{cell}"\n' for cell in cells))
    assert rows("wishes", "centre", "type", "arrivals") == [("Agadir", "Studio", BOTH)]


def test_a_wish_number_in_scientific_format_is_not_read_as_a_french_ordinal(load):
    lines = ("C1-001,2E+00,Agadir,Studio,2021-07-03", "C1-001,1e,Agadir,Studio,2021-07-10")
    load("wishes", WISHES + "\n".join(lines))
    assert rows("wishes", "wish", "arrivals") == [(1, "2021-07-10"), (2, "2021-07-03")]


def test_a_members_rows_replace_their_whole_list_and_nobody_elses(load):
    lines = ("C1-001,1,{}03", "C1-001,2,{}10", "C1-002,4,{}10")
    told = load("wishes", WISHES + "\n".join(x.format("Agadir,Studio,2021-07-") for x in lines))
    assert "renumbered" in told
    assert "Changed: 2." in load("wishes", WISHES + f"C1-001,1,Agadir,Studio,{BOTH}")
    assert rows("wishes", "wish", "arrivals") == [(1, BOTH), (1, "2021-07-10")]


def test_an_old_file_does_not_undo_the_members_own_change(load, season):
    old = WISHES + f"C1-001,1,أكادير,Studio,{BOTH}"
    load("wishes", old)
    request = season.requests.get(member__member_number="C1-001")
    with exclusive():
        chosen = [Choice(season.residences.get().pk, frozenset([date(2021, 7, 10)]))]
        store_wishes(season, {request.pk: chosen}, make.account(request.member))
    centre = Centre.objects.get()
    centre.name = "Agadir Bay"
    rename(item=centre, actor=None)
    assert "The member has since changed this" in load("wishes", old)
    assert rows("wishes", "arrivals") == [("2021-07-10",)]
    assert "replaces what the member sent" in load("wishes", old.replace(BOTH, "2021-07-03"))
    assert rows("wishes", "arrivals") == [("2021-07-03",)]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("residences", "Agadir,Studio,4,2021-07-15,7,1", "Row 2, arrival.*2021-07-10.*overlaps"),
        ("residences", "Agadir,Studio,4,2021-07-03,8,1", "Row 2.*overlaps the week of 2021-07-10"),
        ("residences", "Agadir,Studio,2,2021-07-03,7,1", "Row 2, beds.*C1-001.*3 people"),
        ("residences", "Agadir,Studio,4,2021-07-03,7,0", "Row 2, units.*pinned"),
        ("residences", "A,B,4,2021-07-03,7,1\nA,B,5,2021-07-10,7,1", "Row 3, beds.*same beds"),
        ("residences", "A,B,4,2021-07-03,7,1\na,b,4,2021-07-03,7,1", "rows 2 and 3"),
        ("residences", "A,B,none,2021-07-03,7,1", "Row 2, beds.*whole number"),
        ("wishes", "C1-001,1,Agadir,Studio,2021-07-03 2021-07-04", "Row 2.*begins on 2021-07-04"),
        ("wishes", "C1-001,1,Agadir,Studio,2021-07-03 - 2021-07-17", "Row 2.*is 14 nights"),
        ("wishes", "C1-001,1,Fes,Studio,2021-07-03", "Row 2, centre.*Fes.*Agadir"),
        ("wishes", "C1-001,1,Agadir,Hut,2021-07-03", "Row 2, type.*too few for 3"),
        ("wishes", "C1-001,51,Agadir,Studio,2021-07-03", "Row 2, wish.*1 to 50"),
        ("wishes", "S,1,Agadir,Studio,2021-07-03", "Row 2.*no request for a stay"),
        ("wishes", "C1-002,1,Agadir,Studio,2021-07-03\nC1-002,1,Agadir,Hut,2021-07-03", "Row 3"),
        ("stay_pins", "C1-001,Agadir,Studio,2021-07-03,Board", "Row 2.*no unit left"),
        ("stay_pins", "C1-001,Agadir,Studio,2021-07-04,Board", "Row 2.*begins on 2021-07-04"),
        ("stay_pins", "S,Agadir,Studio,2021-07-10,Board", "Row 2.*not eligible"),
        ("requests", "C1-001,resort,2021-05-01 10:00,5", "Row 2, party.*too few for 5"),
        ("requests", "C1-002,subsidy,2021-05-01 10:00,", "Row 2.*pinned"),
    ],
)
@pytest.mark.slow
def test_bad_input_is_refused_with_cause_and_place(load, kind, text, cause):
    load("residences", WEEKS + "Agadir,Hut,2,2021-07-03,7,1")
    load("requests", REQUESTS + "C1-001,resort,2021-05-01 10:00,3")
    load("wishes", WISHES + f"C1-001,1,Agadir,Studio,{BOTH}")
    load("stay_pins", PINS + "C1-002,Agadir,Studio,2021-07-03,Board")
    titles = {"residences": WEEKS, "wishes": WISHES, "stay_pins": PINS, "requests": REQUESTS}
    entries = TrailEntry.objects.count()
    with pytest.raises(CommandError, match=cause):
        load(kind, titles[kind] + text)
    assert TrailEntry.objects.count() == entries


@pytest.mark.parametrize(("locked", "free"), [("subsidy", "resort"), ("resort", "subsidy")])
def test_requests_lock_by_service(load, season, locked, free):
    make.member("N")
    make.published(season, locked)
    own = make.exported("requests", 2021).decode()
    with pytest.raises(CommandError, match=r"Row 5.*published and locked"):
        load("requests", f"{own}N,{locked},2021-05-03 10:00")
    assert "New: 1." in load("requests", f"{own}N,{free},2021-05-03 10:00")


def test_published_stays_only_gain_units_which_go_down_the_line(load, season):
    load("wishes", WISHES + "".join(f"C1-00{n},1,Agadir,Studio,2021-07-03\n" for n in (1, 2)))
    make.published(season, "resort")
    for terms in ("4,2021-07-03,7,0", "4,2021-07-03,6,1", "5,2021-07-03,7,1"):
        with pytest.raises(CommandError, match="close them"):
            load("residences", f"{WEEKS}Agadir,Studio,{terms}")
    assert rows("stays", "member_number") == [("C1-001",)]
    load("residences", WEEKS + "Agadir,Studio,4,2021-07-03,7,2")
    assert rows("stays", "member_number") == [("C1-001",), ("C1-002",)]


def test_a_name_like_a_formula_stays_text_in_the_list_of_stays(load, season):
    load("residences", WEEKS + "=1+1,Hut,4,2021-07-03,7,1")
    load("wishes", WISHES + "C1-001,1,=1+1,Hut,2021-07-03")
    make.published(season, "resort")
    assert b",'=1+1,Hut," in make.exported("stays", 2021)
    cell = openpyxl.load_workbook(BytesIO(make.exported("stays", 2021, "xlsx"))).active["D2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
