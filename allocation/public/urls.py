from django.urls import path

from allocation.public import home

app_name = "public"
urlpatterns = [path("", home.page, name="home")]
