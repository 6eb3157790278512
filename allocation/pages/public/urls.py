from django.urls import path

from allocation.pages.public import home

app_name = "public"
urlpatterns = [path("", home.page, name="home")]
