"""The rule about untold members fails when the product forgets one."""

import pytest

from allocation.admin import stories
from allocation.models import Story
from tests.machine import histories, site
from tests.machine.histories import History, play
from tests.machine.rules.telling import whoever_has_news_has_a_message_on_its_way_or_is_on_a_list

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def test_a_list_that_leaves_members_out_breaks_the_rule(monkeypatch):
    monkeypatch.setattr(site, "RULES", [whoever_has_news_has_a_message_on_its_way_or_is_on_a_list])
    monkeypatch.setattr(histories, "AT_THE_END", [])
    history = History.from_text("1 run_and_publish:1")
    assert play(history) is None
    monkeypatch.setattr(stories, "letters_to_send", lambda season: Story.objects.none())
    assert "is now Reading(outcome=" in str(play(history).error)
