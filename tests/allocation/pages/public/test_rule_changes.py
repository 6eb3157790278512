from tests import factories as make
from tests.pages import text


def test_a_rule_that_was_not_set_is_not_said_to_come_from_none(db, client):
    season = make.open_season()
    make.edit_season(season, offer_days=7)
    make.edit_season(season, offer_days=None)
    shown = text(client.get("/seals/"))
    assert "now 7 , where nothing was set" in shown
    assert "no longer set, where it was 7" in shown
