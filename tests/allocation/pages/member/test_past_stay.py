import pytest

from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import text


@pytest.mark.parametrize("published_in", [2021, 2024])
def test_a_stay_that_is_long_past_can_be_neither_given_up_nor_moved(
    as_member, visit, clerk, published_in
):
    clock.set_to(published_in, 6, 10)
    season = make.season()
    first, second = residence(season, [1, 1])
    guest = guests(season, [[first]], [[first], [second]])[1]
    make.published(season, "resort")
    clock.set_to(2024, 6, 11)
    at_the_desk = f"/admin/members/member/{guest.pk}/page/2021/"
    own = as_member(guest)
    for client, address in ((own, "/me/2021/"), (visit(clerk), at_the_desk)):
        page = text(client.post(f"{address}give-up/", follow=True))
        assert "Give up my stay" not in page
        assert "Keep waiting" not in page
    own.post("/me/2021/keep-waiting/", {"better": "yes"})
    assert list(guest.awards.values_list("status", "wants_better")) == [("held", False)]
