"""The board's report on paper."""

import pytest

from tests import factories as make

pytestmark = pytest.mark.slow


def test_the_legend_keeps_its_colours_in_print(new_page):
    season = make.season(subsidies=1, amount=3000)
    make.applicants(season, 2)
    make.published(season)
    page = new_page(make.staff("director"))
    page.goto("/admin/allocation/season/report/")
    page.emulate_media(media="print")
    adjustments = page.locator(".legend .key").evaluate_all(
        "keys => keys.map(key => getComputedStyle(key, '::before').printColorAdjust)"
    )
    assert adjustments == ["exact", "exact"]
