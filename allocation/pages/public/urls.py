from django.urls import path

from allocation.pages.public import home, privacy, seals

app_name = "public"
urlpatterns = [
    path("", home.page, name="home"),
    path("privacy/", privacy.page, name="privacy"),
    path("seals/", seals.page, name="seals"),
    path("seals/<slug:fingerprint>/", seals.hashes, name="seal"),
    path("verify.py", seals.verifier, name="verifier"),
]
