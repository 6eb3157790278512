"""A director starts a programme's first season, and works on its rule with a colleague."""

import pytest

from allocation.models import Season
from members.actions.programmes import save_programme
from members.models import Programme
from tests import factories as make
from tests.pages import form_of, text

pytestmark = pytest.mark.django_db
ADD = "/admin/allocation/season/add/"
WINDOW = {"year": "2021", "opens": "2021-03-01T00:00", "closes": "2021-04-01T00:00"}


@pytest.fixture
def eid():
    make.categories()
    save_programme(programme=Programme(code="eid", name="Eid grant"), actor=None)


def create(client, address, **typed):
    return client.post(address, form_of(client.get(address)) | typed)


@pytest.mark.parametrize(
    ("start", "typed", "subsidies", "has_shares", "ties"),
    [
        ("everyone", {}, None, False, "earliest"),
        ("school", {}, None, False, "earliest"),
        ("lottery", {"subsidies": "5"}, 5, False, "lot"),
        ("once", {"subsidies": "5"}, 5, False, "oldest"),
        ("stays", {}, 0, True, "earliest"),
    ],
)
def test_each_start_gives_its_season_and_the_next_follows_it(
    eid, visit, director, start, typed, subsidies, has_shares, ties
):
    make.season(2021)
    client = visit(director)
    create(client, f"{ADD}?programme=eid&start={start}", **WINDOW, **typed)
    create(client, f"{ADD}?programme=eid")
    for season in (Season.objects.with_key(key).get() for key in ("2021-eid", "2022-eid")):
        assert (season.subsidies, season.shares.exists()) == (subsidies, has_shares)
        assert season.criteria.get("ties", "earliest") == ties
        assert season.asks == (start == "school")
    assert not Season.objects.with_key(2022).exists()


def test_an_unknown_programme_has_no_form(eid, visit, director):
    assert visit(director).get(f"{ADD}?programme=hajj").status_code == 404


def test_with_only_the_summer_the_form_offers_nothing_new(visit, director):
    make.season(2021)
    page = text(visit(director).get(ADD))
    assert "No limit" not in page
    assert "No shares" not in page


def test_a_colleague_reads_the_draft_and_an_old_page_does_not_replace_it(visit, director):
    season, root = make.season(2021), "/admin/criteria/2021/"
    first, second = visit(director), visit(make.staff("director", "another"))
    old_page = form_of(second.get(root))
    first.post(f"{root}change/", {"start": "family"})
    first.logout()
    second.post(f"{root}change/", old_page | {"start": "first-timers"})
    page = text(second.get(root))
    assert "Two years' service" in page
    assert "changed after you opened" in page
    season.refresh_from_db()
    assert season.criteria is None


def test_the_site_is_named_after_the_summer_until_there_is_a_programme(db, client):
    assert "Summer Subsidies" in client.get("/").text
    save_programme(programme=Programme(code="eid", name="Eid grant"), actor=None)
    page = client.get("/").text
    assert page.count("Social Benefits") == 2 and "Summer Subsidies" not in page


def test_the_summer_is_named_in_sentences_too_once_there_is_a_programme(db):
    make.categories()
    season = make.season(2021)
    assert (season.label, season.title) == ("2021", "The 2021 season")
    save_programme(programme=Programme(code="eid", name="Eid grant"), actor=None)
    assert (season.label, season.title) == ("Summer 2021", "Summer 2021")
