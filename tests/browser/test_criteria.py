import pytest
from playwright.sync_api import expect

from tests import factories as make
from tests.browser.accessibility import assert_accessible

pytestmark = pytest.mark.browser


def test_a_director_adds_points_in_french_and_a_member_reads_them_in_arabic(new_page, director):
    season = make.open_season()
    member, *_others = make.applicants(season, 4)
    page = new_page(director, "fr")

    page.goto("/admin/members/ownfact/add/")
    for field, typed in (
        ("name", "Disability"),
        ("name_fr", "Handicap"),
        ("name_ar", "الإعاقة"),
        ("code", "disability"),
        ("default", "non"),
    ):
        page.fill(f"#id_{field}", typed)
    page.select_option("#id_kind", label="Oui ou non")
    page.click("#confirm")
    page.goto(f"/admin/members/member/{member.pk}/edit/")
    page.get_by_label("Handicap").select_option(label="Oui")
    page.click("#confirm")

    page.goto(f"/admin/allocation/season/{season.pk}/")
    page.get_by_role("link", name="Écrire vos propres critères").click()
    page.click("button[value=built-in]")
    page.get_by_role("link", name="Ajouter un critère").click()
    page.get_by_role("link", name="Handicap").click()
    page.fill("#id_fixed", "15")
    expect(page.locator("#id_when-is")).to_be_visible()
    expect(page.locator("#id_when-at_least")).to_be_hidden()
    assert_accessible(page)
    page.click("#confirm")
    sentence = "Handicap. 15 points si «\xa0Handicap\xa0» vaut «\xa0Oui\xa0»."
    expect(page.locator("#sentences")).to_contain_text(sentence)
    assert_accessible(page)
    page.click("#try")
    expect(page.locator("#years svg.sweep")).to_have_count(3)
    assert_accessible(page)
    page.go_back()
    page.click("#adopt")
    page.click("#confirm")
    expect(page.locator("main")).to_contain_text("La règle est adoptée.")

    phone = new_page(make.account(member), "ar", 360)
    phone.goto(f"/me/{season.year}/facts/")
    line = phone.locator("#parts tr", has_text="الإعاقة")
    assert "نعم" in line.inner_text() and line.locator("td").last.inner_text().startswith("15")
    assert_accessible(phone)
    phone.goto("/")
    assert "15 نقطة إذا" in phone.locator("#rules li", has_text="الإعاقة").last.inner_text()
    assert_accessible(phone)
