from datetime import timedelta
from unittest.mock import patch

from django.utils import timezone

from allocation.actions.breaches import check_records
from allocation.actions.register.forgetting import erase_former_members, set_retention
from allocation.actions.seals import seal_the_day
from tests import factories as make
from tests.machine.site import Nothing, step


@step()
def check_the_records(site, random):
    found = check_records(actor=site.director)
    assert not found, found


@step()
def erase(site, random):
    set_retention(years=1, actor=None)
    make.work()
    with patch("allocation.results.former_members.timezone") as clock:
        clock.now.return_value = timezone.now() + timedelta(days=400)
        if not erase_former_members(actor=None):
            raise Nothing


@step(3)
def seal_a_night(site, random):
    """The rule in `proof.py` then holds each bundle to this seal, whatever follows it."""
    seal_the_day()
