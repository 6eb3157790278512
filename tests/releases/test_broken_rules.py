"""The first release could store what today's rules forbid. These rows are what it wrote then."""

import sqlite3

import pytest

from tests.releases.released import FIRST, site_in, unpack_database, upgrade

pytestmark = pytest.mark.services
FAULTS = """
-- C1-002's revoked award, brought back as a benefit by an old export
INSERT INTO members_benefit (member_id, year, service, awarded, assumed)
VALUES (2, 2021, 'subsidy', 0, 1);
-- C1-001 gave up under the first publication, and holds again
UPDATE allocation_award SET status = 'given_up' WHERE run_id = 1 AND member_id = 1;
-- C1-003 left while nobody could take the subsidy
UPDATE allocation_award SET status = 'given_up', ended_at = created_at
WHERE run_id = 2 AND member_id = 3;
DELETE FROM members_benefit WHERE member_id = 3;
-- An appeal after C1 was renamed
UPDATE members_category SET code = 'MAG' WHERE code = 'C1';
INSERT INTO members_trailentry VALUES (900, '2026-12-20 22:00:00', '', 'category', 'changed',
                                       'MAG', '', NULL, '{"code":["C1","MAG"]}', '');
UPDATE allocation_place SET category = 'MAG', place = 1 WHERE place = 2 AND category = 'C1';
"""
VISIT = """
from django.contrib.auth.models import User
from django.test import Client
from allocation.results.breaches import unexplained
from tests.pages import part, text
client, page = Client(SERVER_NAME="localhost"), "/admin/allocation/season/breaches/"
client.force_login(User.objects.get(username="director"))
print(part(client.get("/admin/"), "breaches"), text(client.get(page)))
client.post(page + "fill/")
print(len(unexplained()), "left")
for breach in unexplained():
    client.post(f"{page}explain/?key={breach.key}", {"reason": "Looked into"})
print(part(client.get("/admin/"), "breaches"), text(client.get(page)).count("Looked into"))
"""


def test_it_migrates_and_shows_staff_each_case(tmp_path):
    with site_in(tmp_path) as site:
        with sqlite3.connect(unpack_database(FIRST, site)) as database:
            database.executescript(FAULTS)
        database.close()
        site.manage("migrate")
        shown, left, after = site.python(VISIT).splitlines()
    assert shown.startswith("Records that break a rule: 4.")
    assert "(C1-002) The history has a benefit for an award that ended." in shown
    assert "(C1-001) This member holds an award again" in shown
    assert "A subsidy is free" in shown and "is split in two" in shown
    assert (left, after) == ("2 left", "None 2")


PAY = """
from django.contrib.auth.models import User
from django.test import Client
from allocation.actions.money.batches import make_batch
from allocation.models import Season
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
season, client = Season.objects.get(year=2021), Client(SERVER_NAME="localhost")
client.force_login(User.objects.get(username="director"))
client.post(f"/admin/allocation/season/{season.pk}/dates/", {"amount": 3000})
for award in season.awards.filter(status="held"):
    make.edit(award.member, rib=rib(award.pk))
print(make_batch(season=season, actor=None))
client.post("/admin/allocation/payment/unknown/?season=2021", {"status": "void"})
print(make_batch(season=season, actor=None).count)
"""


def test_its_awards_enter_no_batch_until_staff_say_so(tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, FIRST / "db.sqlite3.gz")
        assert site.python(PAY).splitlines() == ["None", "3"]
