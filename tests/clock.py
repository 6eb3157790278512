"""A clock that tests can move. It keeps ticking, and `conftest` puts it back after each test."""

from datetime import datetime

import time_machine
from django.utils import timezone

_travels = []


def move_to(moment):
    put_back()
    travel = time_machine.travel(moment.timestamp())
    travel.start()
    _travels.append(travel)


def set_to(year, month, day, hour=10, minute=0):
    """In local time."""
    move_to(datetime(year, month, day, hour, minute, tzinfo=timezone.get_default_timezone()))


def put_back():
    while _travels:
        _travels.pop().stop()
