from django.urls import path

from members.accounts import contact

app_name = "contact"
urlpatterns = [
    path("", contact.details, name="details"),
    path("email/", contact.change, {"field": "email"}, name="email"),
    path("phone/", contact.change, {"field": "phone"}, name="phone"),
    path("confirm/", contact.confirm, name="confirm"),
]
