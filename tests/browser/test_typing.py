"""What is typed key by key reaches the site as it was meant."""

from decimal import Decimal

import pytest

from allocation.results.inputs import shares_of
from members.models import Category
from tests import factories as make

pytestmark = pytest.mark.browser


def test_shares_are_typed_in_arabic_digits_and_with_a_comma(new_page):
    season = make.season(shares={"C1": 60, "C2": 40})
    page = new_page(make.staff("director"), language="ar", width=360)
    page.goto(f"/admin/allocation/season/{season.pk}/edit/")
    for code, typed in (("C1", "٦٢٫٥"), ("C2", "37,5 %")):
        field = page.locator(f"#id_share_{Category.objects.get(code=code).pk}")
        field.clear()
        field.press_sequentially(typed)
    assert page.locator(".share-sum output").inner_text() == "100\u00a0%"
    with page.expect_navigation():
        field.press("Enter")
    shares = shares_of(season)
    assert (shares["C1"], shares["C2"]) == (Decimal("62.5"), Decimal("37.5"))
