from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

pytestmark = pytest.mark.services
MEMBERS = 500
SIGN_IN = f"""
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from tests import factories as make
with transaction.atomic():
    for number in range({MEMBERS}):
        user = User.objects.create_user(f"member:{{number}}")
        make.member(str(number), user=user)
        client = Client()
        client.force_login(user)
        print(client.cookies["sessionid"].value)
"""


def test_500_members_applying_in_the_last_minute_are_all_stored(new_site):
    site = new_site(DJANGO_SETTINGS_MODULE="tests.faults.last_minute")
    _process, site.address = site.serve()  # several web processes, and a worker
    sessions = site.python(SIGN_IN).split()
    start = Barrier(MEMBERS)

    def apply(session):
        start.wait()
        status, _address, page = site.open("/me/2021/apply/", {"service": "subsidy"}, session)
        return status, 'data-state="received"' in page

    with ThreadPoolExecutor(MEMBERS) as pool:
        assert set(pool.map(apply, sessions)) == {(200, True)}
    assert site.counts("allocation_request WHERE source = 'member'") == [MEMBERS]
    site.manage("check_trail")
