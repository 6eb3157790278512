from django.urls import path

from allocation.pages.public import checker, home, privacy, seals

app_name = "public"
urlpatterns = [
    path("", home.page, name="home"),
    path("privacy/", privacy.page, name="privacy"),
    path("seals/", seals.page, name="seals"),
    path("seals/<slug:fingerprint>/", seals.hashes, name="seal"),
    path("check-receipt/", checker.page, name="checker"),
    path("check-receipt/<int:year>/download/", checker.copy, name="checker_copy"),
    path("verify.py", seals.verifier, name="verifier"),
]
