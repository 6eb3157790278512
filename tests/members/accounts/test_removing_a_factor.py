from django_otp import user_has_device
from django_otp.oath import totp
from django_otp.plugins.otp_static.models import StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from members.models import TrailEntry
from tests.factories import PASSWORD

PAGE = "/account/second-factor/"


def enrolled(client):
    client.get(PAGE)
    token = f"{totp(TOTPDevice.objects.get().bin_key):06d}"
    client.post(PAGE, {"password": PASSWORD, "token": token})
    return client


def test_staff_remove_their_factor_with_their_password(visit, clerk):
    client = enrolled(visit(clerk))
    client.post(PAGE, {"password": "a wrong one"})
    assert user_has_device(clerk)
    assert (
        "The second factor is removed."
        in client.post(PAGE, {"password": PASSWORD}, follow=True).text
    )
    assert not user_has_device(clerk)
    assert not StaticToken.objects.exists()
    assert TrailEntry.objects.first().changes == {"second_factor": [True, False]}


def test_a_password_alone_removes_nothing(visit, clerk):
    enrolled(visit(clerk))
    answer = visit(clerk).post(PAGE, {"password": PASSWORD})
    assert answer["Location"].startswith("/account/verify/")
    assert user_has_device(clerk)


def test_reloading_the_recovery_codes_shows_them_again_and_removes_nothing(visit, clerk):
    client = visit(clerk)
    client.get(PAGE)
    form = {"password": PASSWORD, "token": f"{totp(TOTPDevice.objects.get().bin_key):06d}"}
    codes = client.post(PAGE, form).context["codes"]
    assert client.post(PAGE, form).context["codes"] == codes
    assert client.post(PAGE, form | {"password": "a wrong one"}).url == PAGE
    assert user_has_device(clerk)


def test_removing_a_factor_signs_out_every_other_browser(visit, clerk, auditor):
    lost_phone, colleague = enrolled(visit(clerk)), visit(auditor)
    laptop = visit(clerk)
    laptop.post("/account/verify/", {"token": StaticToken.objects.first().token})
    laptop.post(PAGE, {"password": PASSWORD})
    assert lost_phone.get("/admin/").url.startswith("/admin/login/")
    assert laptop.get("/admin/").status_code == 200
    assert colleague.get("/audit/").status_code == 200
