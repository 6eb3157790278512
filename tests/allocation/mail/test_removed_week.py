from allocation.actions.stays.residences import change_offer
from allocation.results.stays.inventory import Key
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence


def test_only_a_member_who_ticked_a_week_is_told_that_it_is_gone(server):
    season = make.season()
    first, second = residence(season, [1, 1])
    for guest in guests(season, [[first, second]], [[second]], language="en"):
        make.edit(guest, email=f"{guest.member_number}@example.org")
    server.new_texts()
    removal = {Key("Agadir", "Studio", first.arrival): None}
    change_offer(season=season, changes=removal, ticked=1, actor=None)
    (told,) = server.new_texts()
    assert "A week that you ticked is no longer offered." in told
    assert server.mail[0]["To"] == "C1-001@example.org"
