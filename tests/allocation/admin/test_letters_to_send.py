"""News that needs no call goes by letter, which a clerk prints and records in batches."""

import re

import pytest

from allocation.actions.appeals import decline_appeal, send_appeal
from allocation.actions.awards import add_subsidies
from allocation.actions.publishing import retract_run
from allocation.admin import stories
from members.models import Job, OwnRecord
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.allocation.mail.test_by_office import files_from_the_worker
from tests.pages import hidden, part, text

pytestmark = pytest.mark.scenario
LIST, CALLS = "/admin/allocation/story/?season=2021", "/admin/allocation/call/?season=2021"
PRINT = "/admin/allocation/story/letters/0/?season=2021"
WAITING = ["C1-002", "C1-003", "C1-004"]


@pytest.fixture
def season(db):
    """One holds an offer and four wait. Only the last has an e-mail address."""
    season = make.season(subsidies=1, amount=3000, offer_days=5)
    make.applicants(season, 5, language="en")
    make.edit("C1-005", email="m@example.org")
    make.published(season)
    return season


@pytest.fixture
def desk(visit, clerk):
    return visit(clerk)


def numbers(page):
    return sorted(set(re.findall(r"C1-\d+", text(page))))


def opened(desk, address):
    return desk.get(address, follow=True)


def record(desk, printed):
    return desk.post(PRINT, {"printed": hidden(printed, "printed")}, follow=True)


def test_the_work_list_leads_to_the_letters_until_they_are_sent(season, desk):
    home = desk.get("/admin/")
    assert "Letters to send" in text(home) and f'href="{LIST}"' in home.text
    listed = desk.get(LIST)
    assert numbers(listed) == WAITING and numbers(desk.get(CALLS)) == ["C1-001"]
    assert "waiting list, in place 3" in text(listed) and f'href="{PRINT}"' in listed.text
    printed = opened(desk, PRINT)
    assert numbers(printed) == numbers(desk.get(LIST)) == WAITING
    assert text(printed).count("waiting list, in place 1") == 1
    after = record(desk, printed)
    assert "Letters recorded as sent: 3." in text(after) and numbers(after) == []
    assert "Letters to send" not in text(desk.get("/admin/"))
    assert "no more letters" in text(desk.get(PRINT, follow=True))


def test_each_letter_is_in_its_members_language(season, desk):
    make.edit("C1-002", language="ar")
    make.edit("C1-003", language="")
    sheets = re.findall(
        r'class="sheet" lang="(\w+)".*?<h1>(.*?)</h1>', opened(desk, PRINT).text, re.S
    )
    assert [language for language, _title in sheets] == ["ar", "ar", "fr", "en"]
    assert len({title for _language, title in sheets}) == 3


def test_news_that_changed_since_the_printing_stays_listed(season, desk):
    printed = opened(desk, PRINT)
    add_subsidies(season=season, count=1, actor=None)
    assert "Letters left out: 1." in text(record(desk, printed))
    assert numbers(desk.get(CALLS)) == ["C1-001", "C1-002"]
    assert season.awards.get(member__member_number="C1-002").reached_at is None


def test_an_older_letter_does_not_count_for_a_retraction(season, desk):
    record(desk, printed := opened(desk, PRINT))
    retract_run(run=season.published_run(), reason="Again", actor=None)
    after = record(desk, printed)
    assert set(WAITING) <= set(numbers(after)) and "Letters recorded" not in text(after)
    letters = opened(desk, PRINT)
    assert text(letters).count("The results are being reviewed") == len(numbers(letters)) >= 3


def test_a_letter_does_not_speak_as_if_it_were_the_page(season, desk):
    retract_run(run=season.published_run(), reason="Again", actor=None)
    for address in (PRINT, LIST):
        assert "you will be told your new result." in text(opened(desk, address))


def test_batches_skip_nobody_while_the_list_shrinks(season, desk, monkeypatch):
    monkeypatch.setattr(stories, "_BATCH", 2)
    first = opened(desk, PRINT)
    assert numbers(first) == WAITING[:2] and "Members after them: 1." in part(first, "batch")
    onward = re.search(r'id="onward" href="(.*?)"', first.text)[1]
    assert numbers(opened(desk, onward)) == WAITING[2:]
    assert numbers(record(desk, first)) == WAITING[2:]
    assert numbers(opened(desk, onward)) == numbers(opened(desk, PRINT)) == WAITING[2:]
    assert part(opened(desk, onward), "onward") is None


def test_going_back_after_recording_does_not_offer_the_next_batch(season, desk, monkeypatch):
    monkeypatch.setattr(stories, "_BATCH", 2)
    address = desk.get(PRINT).url
    desk.post(address, {"printed": hidden(desk.get(address), "printed")})
    back = opened(desk, address)
    assert "no longer waiting to be sent" in text(back) and part(back, "batch") is None
    assert numbers(desk.get(LIST)) == WAITING[2:]


def test_a_long_list_comes_in_files_by_office_and_is_recorded_whole(season, desk, monkeypatch):
    assert part(opened(desk, PRINT), "in-files") is None
    monkeypatch.setattr(stories, "_BATCH", 2)
    for number, office in zip(WAITING, ("Rabat", "Agadir", "Rabat"), strict=True):
        make.edit(number, office=office)
    address = desk.get(PRINT).url
    assert part(desk.get(address), "in-files")
    reply = desk.post(address, {"files": ""})
    agadir, rabat = files_from_the_worker(desk, reply).values()
    assert set(re.findall(r"C1-\d+", agadir)) == {"C1-003"} and "in place 2" in agadir
    assert set(re.findall(r"C1-\d+", rabat)) == {"C1-002", "C1-004"}
    assert numbers(desk.get(LIST)) == WAITING
    offered = desk.get(reply.url)
    assert "Letters: 3. Files, by office: 2." in text(offered) and f'"{PRINT}"' in offered.text
    after = record(desk, offered)
    assert "Letters recorded as sent: 3." in text(after) and numbers(after) == []


def test_the_job_of_the_files_does_not_keep_what_was_searched_for(season, desk):
    address = desk.get(f"{PRINT}&q=C1-003").url
    reply = desk.post(address, {"files": ""})
    files_from_the_worker(desk, reply)
    assert "C1-003" not in str(Job.objects.latest("pk").result)
    assert numbers(record(desk, desk.get(reply.url))) == ["C1-002", "C1-004"]


def test_a_search_prints_and_records_only_what_it_found(season, desk):
    printed = opened(desk, f"{PRINT}&q=C1-003")
    assert numbers(record(desk, printed)) == ["C1-002", "C1-004"]


def test_a_clerks_own_letter_is_left_to_a_colleague(season, desk, clerk):
    OwnRecord.objects.create(user=clerk, member=make.edit("C1-003"))
    assert numbers(record(desk, opened(desk, PRINT))) == ["C1-003"]


def test_an_auditor_reads_the_list_and_records_nothing(season, desk, visit, auditor):
    printed = {"printed": hidden(opened(desk, PRINT), "printed")}
    assert visit(auditor).post(PRINT, printed).status_code == 403
    assert numbers(visit(auditor).get(LIST)) == WAITING


def test_a_call_and_its_letter_give_the_answer_to_an_appeal(season, desk, clerk):
    claim = {"season": season, "member": make.edit("C1-003"), "fact": "children", "value": "2"}
    appeal = send_appeal(**claim, message="", actor=clerk)
    decline_appeal(appeal=appeal, answer="No <proof>", actor=clerk)
    for address in (CALLS, "/admin/allocation/call/letters/1/?season=2021"):
        said = text(desk.get(f"{address}&q=C1-003"))
        assert said.count("No <proof>") == said.count("waiting list, in place 2") == 1
    assert "C1-003" not in numbers(desk.get(LIST))


def test_an_answer_before_the_results_is_not_headed_like_a_receipt(desk, clerk):
    season = make.season()
    make.applicants(season, 1, language="en")
    claim = {"season": season, "member": make.edit("C1-001"), "fact": "children", "value": "2"}
    decline_appeal(appeal=send_appeal(**claim, message="", actor=clerk), answer="No", actor=clerk)
    letter = desk.get("/admin/allocation/call/letters/1/?season=2021")
    assert "<h1>We have news for you</h1>" in letter.text
    assert "Declined. No Your request was received You will be told your result" in text(letter)


def test_waiting_for_a_better_stay_leaves_an_unreached_offer_to_call(desk):
    clock.set_to(2021, 6, 10)
    season = make.season(offer_days=5)
    first, second = residence(season, [1, 1])
    guest = guests(season, [[first]], [[first], [second]])[1]
    make.published(season, "resort")
    desk.post(f"/admin/members/member/{guest.pk}/page/2021/keep-waiting/", {"better": "yes"})
    offer = guest.awards.get()
    assert offer.wants_better and offer.reached_at is None
    assert guest.member_number in numbers(desk.get(CALLS))
