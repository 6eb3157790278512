from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.template import Context, Template
from django.utils import translation

from members.base.formats import points, since, until


@pytest.mark.parametrize(
    ("language", "shown"),
    [
        ("fr", "1er juin 2027|21 juin 2027|1er juin 2027, 09:30:00|1\xa0500,50|12,500000"),
        ("en", "1 June 2027|21 June 2027|1 June 2027, 09:30:00|1\xa0500.50|12.500000"),
    ],
)
def test_dates_and_numbers_in_a_page(language, shown):
    page = '{% load local %}{{ a }}|{{ b|date }}|{{ c }}|{{ d|floatformat:"-2g" }}|{{ e|decimal }}'
    values = {"a": date(2027, 6, 1), "b": date(2027, 6, 21), "d": Decimal("1500.5")}
    values |= {"c": datetime(2027, 6, 1, 9, 30, tzinfo=UTC), "e": "12.500000"}
    with translation.override(language):
        assert Template(page).render(Context(values)) == shown


def test_until_names_the_last_moment_that_is_in_time():
    assert until(datetime(2027, 1, 10, tzinfo=UTC)) == "9 January 2027, 23:59"
    assert until(datetime(2027, 1, 10, 16, 0, 30, tzinfo=UTC)) == "10 January 2027, 15:59"
    assert since(datetime(2027, 1, 10, 16, 0, 30, tzinfo=UTC)) == "10 January 2027, 16:01"


def test_points_lose_only_the_zeros_that_say_nothing():
    with translation.override("fr"):
        shown = [points(text) for text in ("0.300000", "160.000000", "100", "0.000000", "1.000001")]
    assert shown == ["0,3", "160", "100", "0", "1,000001"]
