"""A member's stay as an iCalendar file."""

from collections.abc import Sequence
from datetime import timedelta
from email.utils import parseaddr

import icalendar
from django.conf import settings
from django.utils import timezone

from allocation.models import Award


def calendar_file(stays: Sequence[Award], uid: str, description: str) -> bytes:
    """`stays` are all of one member's in a season, oldest first.

    They make one event, so that each file replaces the one before in the member's calendar.
    """
    held = next((stay for stay in stays if stay.status == Award.Status.HELD), None)
    week = (held or stays[-1]).week
    assert week
    event = icalendar.Event()
    event.add("uid", uid)
    event.add("sequence", sum(map(_changes, stays)) - 1)
    event.add("dtstamp", timezone.now())
    event.add("organizer", f"mailto:{parseaddr(settings.DEFAULT_FROM_EMAIL)[1]}")
    event.add("dtstart", week.arrival)
    event.add("dtend", week.departure + timedelta(days=1))  # the first day after it
    event.add("summary", str(week.residence))
    event.add("location", str(week.residence.centre))
    event.add("description", description)
    if held:
        event.add("status", "CONFIRMED" if held.accepted_at else "TENTATIVE")
    else:
        event.add("status", "CANCELLED")
    file = icalendar.Calendar()
    file.add("prodid", "-//Summer Subsidies//Stays//EN")
    file.add("version", "2.0")
    file.add("method", "PUBLISH" if held else "CANCEL")
    file.add_component(event)
    return bytes(file.to_ical())


def _changes(stay: Award) -> int:
    """How often this stay changed the event: when it was given, accepted, moved and ended."""
    return 1 + bool(stay.accepted_at) + stay.moves + bool(stay.ended_at)
