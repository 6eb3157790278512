"""The main button, the work list and the refusals agree on what can be done."""

import pytest

from allocation.actions.pins import add_pin, add_stay_pin
from allocation.actions.publishing import approve_run, publish_run, retract_run
from allocation.actions.runs import make_run, start_run
from allocation.models import Run
from allocation.results import guards
from members.base.refusal import Refusal
from members.models import Job, OwnFact
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.allocation.criteria.made import WAITED, draw, season_by_income
from tests.pages import main_button, part, text, work_lines

pytestmark = pytest.mark.django_db
BY_LOT = {"levels": [[WAITED]], "ties": "lot"}


def run_page(run):
    return f"/admin/allocation/run/{run.pk}/"


def press(client, page):
    client.post(main_button(page).url)
    make.work()


@pytest.mark.parametrize("role", ["clerk", "director"])
def test_an_outdated_draft_reads_run_again_with_the_cause(role, visit):
    season, client = make.season(), visit(make.staff(role))
    first, *_others = make.applicants(season, 3)
    run = make_run(season=season, actor=None)
    make.edit(first, children=2)
    cause, home = "Member C1-001, children: was 0, now 2", client.get("/admin/")
    assert work_lines(home) == {f"Run again: {run}": run_page(run)}
    assert cause in part(home, "work")
    for page in (home, client.get(run_page(run))):
        assert main_button(page).label == "Run again"
        assert cause in part(page, "blockers") and "passed every check" not in text(page)
    press(client, home)
    assert "Run again" not in text(client.get("/admin/"))


def test_a_large_seasons_draft_is_not_offered_until_it_is_checked(settings, director, visit):
    season, client = make.season(), visit(director)
    first, *_others = make.applicants(season, 3)
    run = make_run(season=season, actor=None)
    make.open_season()
    make.edit(first, children=2)
    settings.INLINE_ROWS = 0
    home = client.get("/admin/")
    assert list(work_lines(home)) == ["Checking the inputs of a run"] and "data-active" in home.text
    make.work()
    assert list(work_lines(client.get("/admin/"))) == [f"Run again: {run}"]


def test_a_missing_fact_is_named_and_the_button_opens_the_member(clerk, visit):
    season, (_complete, second, third, withdrawn) = season_by_income(100, None, None, None)
    make.edit_request(season, withdrawn, withdrawn=True)
    OwnFact.objects.update(name_ar="الدخل الشهري")
    client = visit(clerk)
    home, record = client.get("/admin/"), f"/admin/members/member/{second.pk}/edit/"
    assert main_button(home).url == record
    assert "Monthly income" in text(client.get(record))
    assert work_lines(home) == {"Record the missing facts": record}
    assert main_button(client.get("/admin/allocation/run/?season=2021")).url == record
    assert part(home, "blockers") == (
        "Member M2 (M2): “Monthly income” is not recorded. "
        "Member M3 (M3): “Monthly income” is not recorded."
    )
    assert f'href="/admin/members/member/{third.pk}/edit/"' in home.text
    with pytest.raises(Refusal, match=r"Monthly income\. Members who lack them \(2\): M2, M3\."):
        start_run(season=season, actor=clerk)
    in_arabic = part(client.get("/admin/", headers={"accept-language": "ar"}), "blockers")
    assert "الدخل الشهري" in in_arabic and "income" not in in_arabic
    for member in (second, third):
        make.edit(member, facts={"income": 100})
    press(client, client.get("/admin/"))
    assert Run.objects.get().status == "draft"


def test_a_whole_register_that_lacks_a_fact_is_not_read_to_its_end(monkeypatch):
    season, _members = season_by_income(*[None] * 5)
    monkeypatch.setattr(guards, "_MOST_COUNTED", 3)
    monkeypatch.setattr(guards, "_MOST_NAMED", 2)
    with pytest.raises(Refusal, match=r"\(3\+\): M1, M2, …"):
        start_run(season=season, actor=None)


@pytest.mark.parametrize("service", ["subsidy", "resort"])
def test_a_stale_pin_comes_before_running_again(service, clerk, visit):
    client, season = visit(clerk), make.season(subsidies=int(service == "subsidy"))
    if service == "subsidy":
        member = make.applicants(season, 2)[1]
        add_pin(season=season, member=member, reason="Board", actor=None)
    else:
        weeks = residence(season, [1])
        member = guests(season, [weeks], [weeks])[1]
        add_stay_pin(week=weeks[0], member=member, reason="Board", actor=None)
    make_run(season=season, service=service, actor=None)
    make.edit(member, active=False)
    home = client.get("/admin/")
    assert main_button(home).label == "Remove the pin"
    assert work_lines(home) == {"Remove the pins that no longer hold": main_button(home).url}
    with pytest.raises(Refusal, match=f"{member.member_number} is pinned but"):
        start_run(season=season, service=service, actor=clerk)
    press(client, home)
    press(client, client.get("/admin/"))
    assert (Run.objects.count(), Job.objects.filter(state="failed").count()) == (2, 0)


@pytest.mark.parametrize("large", [False, True])
def test_pins_that_no_longer_fit_come_before_the_run(large, settings, clerk, visit):
    season = make.season(subsidies=2)
    for member in make.applicants(season, 2):
        add_pin(season=season, member=member, reason="Board", actor=None)
    make.edit_season(season, subsidies=1)
    if large:
        settings.INLINE_ROWS = 0
        assert visit(clerk).get("/admin/").text.count("data-watch") == 1
        make.work()
    home = visit(clerk).get("/admin/")
    assert work_lines(home) == {"Correct the pins": main_button(home).url}
    with pytest.raises(Refusal) as refusal:
        make_run(season=season, actor=None)
    assert str(refusal.value) in part(home, "work")


def test_an_impossible_amount_leads_to_the_criteria(director, visit):
    amount = [{"name": "Income", "fact": "income", "each": 1}]
    season_by_income(0, criteria={"levels": [[WAITED]], "amount": amount})
    home = visit(director).get("/admin/")
    assert main_button(home).label == "Open the criteria"
    assert "An amount must be above 0" in part(home, "work")


def test_the_draw_comes_before_the_run_and_the_requests_before_the_draw(clerk, director, visit):
    season, client = make.season(criteria=BY_LOT), visit(director)
    make.member("idle")
    assert list(work_lines(client.get("/admin/"))) == ["Import the requests"]
    make.applicants(season, 2)
    home = client.get("/admin/")
    assert work_lines(home) == {"Announce the draw": main_button(home).url}
    assert main_button(client.get("/admin/allocation/run/?season=2021")) == main_button(home)
    for_a_clerk = visit(clerk).get("/admin/")
    assert (main_button(for_a_clerk), work_lines(for_a_clerk)) == (None, {})
    draw(season)
    assert main_button(client.get("/admin/")).label == "Run the allocation"


@pytest.fixture
def leftover():
    """A draft with the same inputs as the run that was published, and then retracted."""
    season = make.season(amount=3000)
    make.applicants(season, 3)
    draft = make_run(season=season, actor=None)
    retract_run(run=make.published(season), reason="The <wrong> file", actor=None)
    return draft


def test_home_says_why_a_result_stands_retracted_until_it_is_replaced(leftover, clerk, visit):
    client, season = visit(clerk), leftover.season
    make.open_season()
    for address in ("/admin/", f"/admin/allocation/season/{season.pk}/"):
        words = text(client.get(address))
        assert "The 2021 result stands retracted" in words and "The <wrong> file" in words
    make.published(season)
    assert "stands retracted" not in text(client.get("/admin/"))


def test_a_draft_from_before_a_retraction_is_outdated(leftover, director, visit):
    client = visit(director)
    home = client.get("/admin/")
    assert main_button(home).label == "Run again"
    assert "before the result was retracted" in part(home, "work")
    assert "before the result" in part(client.get(f"{run_page(leftover)}publish/"), "blockers")
    for action in (approve_run, publish_run):
        with pytest.raises(Refusal, match="before the result was retracted"):
            action(run=leftover, actor=director)
    press(client, home)
    confirmation = client.get(main_button(client.get("/admin/")).url)
    assert "The <wrong> file" in part(confirmation, "same-result")
    assert part(confirmation, "amounts-change") is None


def test_a_second_publication_says_that_amounts_change(leftover, director, visit):
    run = make_run(season=make.edit_season(leftover.season, amount=2500), actor=None)
    page = visit(director).get(f"{run_page(run)}publish/")
    assert part(page, "amounts-change").endswith("another amount or price: 2.")
    listed = "".join(part(page, "repriced").split())
    assert listed.count("2500.00MADinsteadof3000.00") == 2 and "C1-003" not in listed
    assert part(page, "same-result") is None


def test_an_empty_result_needs_a_confirmation_that_says_so(director, visit):
    season, client = make.season(), visit(director)
    make.member("idle")
    run = make_run(season=season, actor=None)
    home, address = client.get("/admin/"), f"{run_page(run)}publish/"
    assert work_lines(home) == {"Import the requests": main_button(home).url}
    assert "nobody is selected" in part(client.get(address), "empty")
    assert "required" in text(client.post(address)) and not Job.objects.exists()
    client.post(address, {"empty": "on"})
    make.work()
    assert season.published_run() == run


def test_the_command_warns_of_an_empty_result():
    make_run(season=make.season(), actor=None)
    assert "nobody is selected" in make.command("publish", 2021)[1]
