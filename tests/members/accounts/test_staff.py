from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from members.models import TrailEntry
from tests import factories as make
from tests.pages import text

ENROL, VERIFY = "/account/second-factor/", "/account/verify/"


def token(drift=0):
    return f"{totp(TOTPDevice.objects.get().bin_key, drift=drift):06}"


def enrol(client):
    client.get(ENROL)
    return client.post(ENROL, {"token": token(), "password": make.PASSWORD}).context["codes"]


def after_password(name="auditor"):
    client = Client()
    client.post("/admin/login/", {"username": name, "password": make.PASSWORD})
    return client


@pytest.fixture
def codes(auditor):
    return enrol(after_password())


def test_a_password_alone_opens_nothing_once_enrolled(codes):
    client = after_password()
    for address in ("/admin/", "/audit/", ENROL, "/account/password/", "/admin/members/member/"):
        assert client.get(address).url.startswith(VERIFY)
    fresh = token(drift=1)
    assert client.post(VERIFY, {"token": fresh}).url == "/audit/"
    assert client.get("/audit/").status_code == 200
    assert "wrong or has been used" in text(after_password().post(VERIFY, {"token": fresh}))


def test_a_recovery_code_works_once(codes):
    statuses = [after_password().post(VERIFY, {"token": codes[0]}).status_code for _ in range(2)]
    assert statuses == [302, 200]


def test_guessing_is_limited(codes):
    client = after_password()
    statuses = [client.post(VERIFY, {"token": "no"}).status_code for _ in range(11)]
    assert statuses == [200] * 10 + [429]


def test_a_setting_makes_it_compulsory_for_staff_alone(clerk, settings, visit):
    settings.REQUIRE_SECOND_FACTOR = True
    client = after_password("clerk")
    assert client.get("/admin/").url.startswith(ENROL)
    enrol(client)
    assert client.get("/admin/").status_code == 200
    assert visit(make.account(make.member("1"))).get("/me/").status_code == 200


def test_a_lost_phone_is_removed_on_record(codes):
    call_command("remove_second_factor", "auditor", stdout=StringIO())
    assert after_password().get("/audit/").status_code == 200
    assert TrailEntry.objects.first().changes == {"second_factor": [True, False]}


def test_the_administrator_makes_accounts_on_record(db, visit):
    client = visit(User.objects.create_superuser("admin"))
    data = {"username": "new", "role": "director", "is_active": "on", "new_password": "123"}
    assert "too short" in text(client.post("/admin/auth/user/add/", data))
    client.post("/admin/auth/user/add/", data | {"new_password": make.PASSWORD})
    assert after_password("new").get("/admin/allocation/season/add/").status_code == 200
    assert TrailEntry.objects.first().changes["role"] == [None, "director"]
    assert "md5" not in TrailEntry.objects.first().payload
    assert client.get("/admin/auth/user/?password__startswith=m").status_code == 400


@pytest.fixture
def administrator(db, visit):
    return visit(User.objects.create_superuser("admin"))


def test_switching_a_colleague_off_and_on_does_not_revive_their_session(administrator, clerk):
    old_session = after_password("clerk")
    page, form = f"/admin/auth/user/{clerk.pk}/", {"role": "clerk"}
    administrator.post(page, form)
    assert not User.objects.get(pk=clerk.pk).is_active
    administrator.post(page, form | {"is_active": "on"})
    assert old_session.get("/admin/").url.startswith("/admin/login/")
    assert after_password("clerk").get("/admin/").status_code == 200


@pytest.mark.parametrize(
    ("name", "password", "cause"),
    [
        ("Clerk", make.PASSWORD, "“clerk” differs only by capitals"),
        ("front.desk", "Front.Desk", "cannot be the name or number"),
    ],
)
def test_a_new_account_is_refused(administrator, clerk, name, password, cause):
    form = {"username": name, "role": "clerk", "is_active": "on", "new_password": password}
    assert cause in text(administrator.post("/admin/auth/user/add/", form))
    assert not User.objects.filter(username=name).exists()
