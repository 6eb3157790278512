import pytest

from allocation.actions.runs import make_run
from tests import factories as make
from tests.browser.accessibility import assert_accessible

pytestmark = pytest.mark.browser


@pytest.mark.parametrize(("language", "width"), [("en", 1280), ("ar", 360)])
def test_trying_more_subsidies_and_comparing_runs(new_page, clerk, language, width):
    season = make.season()
    make.applicants(season, 5)
    first, second = (make_run(season=season, actor=None) for _ in range(2))
    page = new_page(clerk, language, width)
    page.goto("/admin/what-if/2021/")
    page.fill("#id_subsidies", "3")
    with page.expect_navigation():
        page.press("#id_subsidies", "Enter")
    assert page.locator("#moves tbody a").all_inner_texts() == ["Member C1-003"]
    assert_accessible(page)
    page.goto(f"/admin/what-if/compare/?a={first.pk}&b={second.pk}")
    assert page.inner_text("#inputs .badge") == "0"
    assert_accessible(page)
