import re
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse

from allocation.models import Season
from allocation.results.season_trail import SeasonTrail
from members.trail.types.seasons import REQUEST_CREATED
from tests import factories

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("key", ["2021", 2021])
def test_a_season_is_found_by_its_key_or_by_the_year_that_released_callers_give(key):
    season = factories.season(2021)
    factories.season(2022)
    assert season.key == "2021"
    assert list(Season.objects.with_key(key)) == [season]
    assert reverse("portal:season", kwargs={"year": key}) == "/me/2021/"


@pytest.mark.parametrize("key", ["", None, "2021x", " 2021", "-2021", "9" * 5000])
def test_what_is_not_a_key_finds_no_season(key):
    factories.season(2021)
    assert not Season.objects.with_key(key).exists()


def test_a_key_may_be_typed_in_arabic_digits():
    season = factories.season(2021)
    assert Season.objects.with_key("٢٠٢١").get() == season


def test_a_command_names_the_key_that_it_does_not_know():
    with pytest.raises(CommandError, match="There is no 20x1 season"):
        factories.command("allocate", "20x1")


def applicants_in(season):
    return [event.member_number for event in SeasonTrail(season).events(REQUEST_CREATED)]


def test_a_season_keeps_its_events_when_its_year_is_corrected():
    mistyped, other = factories.season(2012), factories.season(2022)
    factories.request(mistyped, factories.member("A1"))
    factories.request(other, factories.member("A2"))
    corrected = factories.edit_season(mistyped, year=2021)
    factories.request(corrected, factories.member("A3"))
    assert applicants_in(corrected) == ["A1", "A3"]
    assert applicants_in(other) == ["A2"]

    # A new season that takes the old key does not take the events away, nor add its own.
    factories.request(factories.season(2012), factories.member("A4"))
    assert applicants_in(corrected) == ["A1", "A3"]


def test_no_template_writes_the_address_of_a_season_by_hand():
    templates = Path(settings.TEMPLATES[0]["DIRS"][0]).rglob("*.*")
    assert [path.name for path in templates if re.search(r"/me/\{\{", path.read_text())] == []
