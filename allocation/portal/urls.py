"""No address names a member: each page is about whoever is signed in."""

from django.urls import path

from allocation.portal import status

app_name = "portal"
urlpatterns = [
    path("", status.home, name="home"),
    path("<int:year>/", status.season, name="season"),
]
