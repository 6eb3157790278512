from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.pages import form_of


def test_a_stay_revoked_on_its_page_goes_to_the_next_in_line(visit, director):
    season = make.season()
    weeks = residence(season, [1])
    guests(season, [weeks], [weeks])
    award = make.published(season, "resort").awards.get()
    client, page = visit(director), f"/admin/allocation/award/{award.pk}/revoke/"
    client.post(page, form_of(client.get(page)) | {"reason": "A false paper"})
    assert housed(season) == {"C1-002": weeks[0]}
