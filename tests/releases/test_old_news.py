"""An upgrade owes nobody old news, and loses no call."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.releases.released import each_release, site_in, unpack_database

pytestmark = pytest.mark.services

# Saving a season's terms of payment has every story of that season compared.
AFTER_A_COMPARISON = """
import json
from allocation.actions.money.terms import set_payment_terms
from allocation.models import Call, Notice, Season, Story
from allocation.results.calls import letters_to_send
from allocation.wording.news import what_to_say
calls, letters = [], 0
for season in Season.objects.filter(residences=None):
    set_payment_terms(season=season, pay_by=None, how_to_pay="At the desk", actor=None)
for season in Season.objects.all():
    owed = Call.objects.filter(season=season)
    calls += [[call.member_id, season.pk] for call in owed if what_to_say(call)]
    letters += letters_to_send(season).count()
print(json.dumps([sorted(calls), letters, Notice.objects.count(), Story.objects.exists()]))
"""


def calls_and_notices(database):
    """A release that had no list to call had no open offer in its database either."""
    with closing(sqlite3.connect(database)) as connection:
        (notices,) = connection.execute("SELECT COUNT(*) FROM allocation_notice").fetchone()
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        if "allocation_call" not in tables:
            return [], notices
        calls = connection.execute("SELECT member_id, season_id FROM allocation_call")
        return sorted(map(list, calls)), notices


@each_release
def test_an_upgrade_owes_what_was_owed_and_nothing_more(release, tmp_path):
    with site_in(tmp_path) as site:
        calls, notices = calls_and_notices(unpack_database(release, site))
        site.manage("migrate")
        assert json.loads(site.python(AFTER_A_COMPARISON)) == [calls, 0, notices, True]
