from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("allocation.pages.public.urls")),
    path("", include("members.accounts.urls")),
    path("", include("config.health")),
    path("me/", include("allocation.pages.member.urls")),
    path("audit/", include("allocation.pages.auditor.urls")),
    path("admin/files/", include("allocation.pages.staff.files.urls")),
    path("admin/what-if/", include("allocation.pages.staff.whatif.urls")),
    path("admin/", admin.site.urls),
]
