from django.urls import path

from allocation.pages import help
from allocation.pages.public import checker, home, privacy, seals

app_name = "public"
urlpatterns = [
    path("", home.page, name="home"),
    path("help/", help.members_page, name="help"),
    path("help/images/<str:name>", help.image, name="help_image"),
    path("privacy/", privacy.page, name="privacy"),
    path("seals/", seals.page, name="seals"),
    path("seals/<slug:fingerprint>/", seals.hashes, name="seal"),
    path("check-receipt/", checker.page, name="checker"),
    path("check-receipt/<season:year>/download/", checker.copy, name="checker_copy"),
    path("verify.py", seals.verifier, name="verifier"),
]
