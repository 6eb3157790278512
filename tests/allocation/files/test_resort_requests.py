"""Requests for a stay, in and out as files."""

import pytest

from members.base.refusal import Refusal
from members.models import Benefit
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence


def test_the_list_of_those_who_ask_for_a_stay_imports_as_their_history(db):
    season = make.season()
    _staying, withdrawn = make.applicants(season, 2, service="resort")
    make.edit_request(season, withdrawn, withdrawn=True)
    make.request(season, make.member("SUBSIDY"))
    make.imported("benefits", make.exported("resort", 2021))
    history = Benefit.objects.values_list("member__member_number", "year", "service")
    assert list(history) == [("C1-001", 2021, "resort")]


def test_a_file_cannot_make_a_party_too_large_for_its_wishes(db):
    season = make.season()
    guests(season, [residence(season, [1], beds=4)])
    start = "member_number,service,submitted_at,party\nC1-001,resort,2021-05-02 10:00"
    make.imported("requests", f"{start},4", 2021)
    with pytest.raises(Refusal, match="beds"):
        make.imported("requests", f"{start},5", 2021)
    assert season.requests.get().party == 4
