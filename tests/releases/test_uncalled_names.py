"""Released names that today's code no longer calls, so that no other test would see them break."""

from datetime import date

from allocation.engine.scoring import score
from allocation.results.calendar import years_of
from allocation.results.comparison import with_one_more_year
from allocation.results.stays.wishes import WeekOption, week_options
from tests import factories as make
from tests.allocation.actions.stays.inventory import residence
from tests.allocation.engine.seasons import entry, rules


def test_one_more_year_adds_one_to_the_years_waited():
    waiting = entry("1", employment_date=date(2000, 9, 1), last_benefit_year=2015)
    longer = with_one_more_year(waiting, rules())
    assert longer.last_benefit_year == 2014
    assert score(longer, rules()).years_waited == score(waiting, rules()).years_waited + 1


def test_the_years_of_a_season_include_the_one_that_was_corrected(db):
    season = make.season(2021)
    assert years_of(season) == {2021}
    make.edit_season(season, year=2022)
    assert years_of(season) == {2021, 2022}


def test_a_week_says_how_crowded_it_is(db):
    season = make.open_season()
    (week,) = residence(season, [1])
    request = make.request(season, make.member("1"), service="resort", party=2)
    (option,) = week_options(request, week.residence, [])
    assert option.crowd_label == "Few requests so far"
    assert WeekOption(week, None, "", False).crowd_label == ""
