"""Members on paper: their requests are typed on one page, and staff print their letters."""

import re
from datetime import date

import pytest

from allocation.actions.runs import make_run
from allocation.admin import letters
from allocation.models import Request
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import part, text

A = "/admin/allocation/"
ADD = f"{A}request/add/?season=2021"


@pytest.fixture
def office(visit, clerk):
    return visit(clerk)


@pytest.fixture
def paper(db):
    """A filled form. Agadir changes guests on Saturdays from 3 July, and Ifrane on Sundays."""
    season = make.season()
    studio = residence(season, [1, 1, 1])[0].residence
    chalet = residence(season, [1, 1], "Ifrane", "Chalet", 6, first=date(2021, 7, 4))[0].residence
    make.member("1")
    return {
        "member": "1",
        "service": "resort",
        "submitted_at": "2021-05-02T10:00",
        "party": "4",
        "language": "ar",
        "residence_1": chalet.pk,
        "weeks_1": ["2021-06-28", "2021-07-05"],
        "residence_3": studio.pk,
        "weeks_3": ["2021-07-12"],
    }


def test_one_page_takes_a_request_with_its_party_and_wishes(office, paper):
    assert office.post(ADD, paper | {"another": ""})["Location"] == ADD
    sent = Request.objects.get()
    assert (sent.party, sent.member.language) == (4, "ar")
    assert [(wish.residence.centre.name, wish.arrivals) for wish in sent.wishes.all()] == [
        ("Ifrane", "2021-07-04 2021-07-11"),
        ("Agadir", "2021-07-17"),
    ]
    assert "The records agree" in make.command("check_records")[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"party": "5"}, "too few for 5 people"),
        ({"weeks_1": []}, "Tick at least one week"),
        ({"residence_1": ""}, "Choose a residence"),
        ({"weeks_1": ["2021-07-12"]}, "Chalet offers no week from"),
        ({"service": "subsidy"}, "not for a stay"),
    ],
)
def test_a_fault_in_a_wish_saves_nothing_and_keeps_what_was_typed(office, paper, change, cause):
    page = office.post(ADD, paper | change)
    assert cause in text(page)
    assert re.search(r'name="weeks_3" value="2021-07-12"[^>]* checked', page.content.decode())
    assert not Request.objects.exists()


def test_a_season_without_stays_asks_for_no_party_and_no_wish(office):
    make.season()
    page = office.get(ADD).content.decode()
    assert "id_party" not in page and "wish-grid" not in page


def test_the_blank_form_has_the_same_grid_in_each_language(office, paper):
    page = office.get(f"{A}request/blank/?season=2021")
    assert languages(page) == ["ar", "fr"]
    assert "3–4 juillet" in text(page) and "Ifrane · Chalet" in text(page)


def languages(page):
    return sorted(re.findall(r'class="sheet" lang="(\w+)"', page.content.decode()))


@pytest.fixture
def published(db):
    """Two offers and a member who waits. The first has e-mail; the third chose no language."""
    season = make.season(amount=3000, offer_days=5)
    make.applicants(season, 3)
    make.edit("C1-001", email="m@example.org", language="en")
    make.edit("C1-002", language="fr")
    return make.published(season)


def test_a_filtered_list_prints_each_letter_in_its_members_language(office, published):
    listed = office.get(f"{A}decision/?season=2021&email=no").content.decode()
    address = re.search(r'href="([^"]*/letters/[^"]*)"', listed)[1].replace("&amp;", "&")
    page = office.get(address)
    assert languages(page) == ["ar", "fr", "fr"]
    assert "C1-001" not in text(page) and "Lettre de décision" in text(page)
    assert published.awards.filter(reached_at=None).count() == 2  # Printing tells nobody.


def test_a_printed_letter_gives_the_days_to_answer_and_passes_the_check(office, published, client):
    member = published.awards.get(subsidy_number=1).member
    address = f"{A}decision/letter/2021/{member.pk}/"
    assert address in office.get(f"/admin/members/member/{member.pk}/").content.decode()
    page = office.get(address)
    assert "Please accept within 5 days" in text(page)
    checked = client.post("/me/check/", {"code": part(page, "code"), "member_number": "C1-001"})
    assert checked.context["result"]["verdict"] == "holds"


def test_a_long_list_is_printed_in_parts(office, published, monkeypatch):
    monkeypatch.setattr(letters, "AT_A_TIME", 2)
    first = office.get(f"{A}decision/letters/1/?season=2021")
    assert "Members 1 to 2 of 3" in text(first) and "C1-003" not in text(first)
    last = office.get(first.context["onward"])
    assert "C1-003" in text(last) and "C1-002" not in text(last) and not part(last, "onward")


def test_the_awards_list_prints_vouchers(office):
    season = make.season()
    guests(season, [residence(season, [1])], language="en")
    make.published(season, "resort")
    assert "Voucher" in text(office.get(f"{A}award/letters/1/?season=2021"))


def test_a_draft_gives_no_letter(office):
    make.applicants(season := make.season(), 1)
    make_run(season=season, actor=None)
    assert "/letters/" not in office.get(f"{A}decision/?season=2021").content.decode()
    assert "has a published result" in text(office.get(f"{A}decision/letters/1/?season=2021"))
