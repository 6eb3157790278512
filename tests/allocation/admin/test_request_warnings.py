from allocation.actions.draws import announce_draw
from tests import factories as make
from tests.pages import text


def enter_request(desk, number):
    typed = {"member": number, "service": "subsidy", "submitted_at": "2021-05-10T10:00"}
    return text(desk.post("/admin/allocation/request/add/?season=2021", typed, follow=True))


def test_a_request_for_an_inactive_member_warns(visit, clerk):
    desk = visit(clerk)
    make.season()
    assert "not active" not in enter_request(desk, make.member("M1").member_number)
    assert "not active" in enter_request(desk, make.member("M2", active=False).member_number)


def test_a_request_after_the_announcement_warns(visit, clerk):
    desk = visit(clerk)
    waited = {"name": "Waited", "fact": "years_waited", "each": 10}
    season = make.season(criteria={"levels": [[waited]], "ties": "lot"})
    assert "no lot" not in enter_request(desk, make.member("M1").member_number)
    announce_draw(season=season, announcement="The lottery of 5 June", actor=None)
    assert "gets no lot" in enter_request(desk, make.member("M2").member_number)
