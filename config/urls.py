from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("allocation.public.urls")),
    path("", include("members.accounts.urls")),
    path("", include("config.health")),
    path("me/", include("allocation.portal.urls")),
    path("audit/", include("allocation.audit.urls")),
    path("admin/files/", include("allocation.files.urls")),
    path("admin/what-if/", include("allocation.whatif.urls")),
    path("admin/", admin.site.urls),
]
