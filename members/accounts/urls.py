from django.urls import path

from members.accounts import language, sign_in

app_name = "accounts"
urlpatterns = [
    path("me/sign-in/", sign_in.member_sign_in, name="sign_in"),
    path("sign-out/", sign_in.sign_out, name="sign_out"),
    path("admin/login/", sign_in.staff_sign_in, name="staff_sign_in"),
    path("language/setlang/", language.switch_language, name="switch_language"),
]
