"""What happens when staff send the short forms that change one thing."""

import pytest
from django.urls import reverse

from allocation.results.award_life import Situation
from members.models import Job, Member
from tests import factories as make
from tests.pages import form_of, text

TWINS = "/admin/files/twins/"


@pytest.fixture
def season(db):
    season = make.season(subsidies=1)
    make.applicants(season, 2)
    return season


def test_a_director_releases_an_award_with_a_reason(season, visit, director):
    award = make.published(season).awards.get()
    make.edit(award.member, active=False)
    client, page = visit(director), f"/admin/allocation/award/{award.pk}/release/"
    assert client.post(page, {"reason": ""}).status_code == 200
    assert Situation(season.awards.get()).holds
    assert client.post(page, {"reason": "For the heirs"}).status_code == 302
    assert not Situation(season.awards.get()).holds
    assert make.holders(season) == {1: "C1-001"}


def test_a_request_withdrawn_on_its_page_leaves_the_subsidy_to_the_next(season, visit, clerk):
    sent = season.requests.get(member__member_number="C1-001")
    client, page = visit(clerk), f"/admin/allocation/request/{sent.pk}/edit/"
    assert client.post(page, form_of(client.get(page)) | {"withdrawn": "on"}).status_code == 302
    assert season.requests.get(withdrawn=True).submitted_at == sent.submitted_at
    make.published(season)
    assert make.holders(season) == {1: "C1-002"}


def test_two_members_who_are_told_apart_are_no_longer_listed(visit, clerk):
    one, other = (make.member(number, name="Amina Alaoui") for number in ("1", "2"))
    client = visit(clerk)
    assert "Amina Alaoui" in text(client.get(TWINS))
    comparison = client.post(TWINS, {"one": "1", "other": "2"})["Location"]
    assert comparison == f"/admin/files/merge/?one={one.pk}&other={other.pk}"
    assert "Amina Alaoui" not in text(client.post(comparison, {"keep": "both"}, follow=True))
    assert Member.objects.count() == 2


def test_a_check_that_an_auditor_asks_for_finds_a_difference(season, visit, auditor):
    Member.objects.filter(member_number="C1-002").update(children=3)
    client, page = visit(auditor), "/admin/allocation/season/breaches/"
    assert "C1-002" not in text(client.get(page))
    client.post(reverse("check_records"))
    make.work()
    assert Job.objects.get(kind="check_records").state == "done"
    assert "C1-002: children" in text(client.get(page))
