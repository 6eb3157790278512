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
