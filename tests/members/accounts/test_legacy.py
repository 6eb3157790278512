"""The names that a release offered for its pages and for signing in still do their work."""

import pytest
from allocation.pages.member.status_score import score_values
from members.accounts.kept_pages import KeptPage

from allocation.results.standing import standings_of
from members.accounts.backend import note_sign_in
from tests import factories as make

pytestmark = pytest.mark.django_db


def test_a_kept_page_shows_a_members_score_and_escapes_its_blanks(rf):
    season = make.season()
    (member,) = make.applicants(season, 1)
    make.published(season)
    page = KeptPage(rf.get("/"), "shared/score_parts.html")
    values = score_values(page, standings_of(member)[0])
    assert page.render(**values).content.count(b"data-part=") == 5
    page = KeptPage(rf.get("/"), "portal/stay_facts.html")
    assert b"&lt;b&gt;" in page.render(facts=[("Name", page.blank("<b>"))]).content


def test_a_sign_in_is_noted():
    user = make.account(make.member("1"))
    assert user.last_login is None
    note_sign_in(user)
    user.refresh_from_db()
    assert user.last_login is not None
