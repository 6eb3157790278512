from django.contrib import admin
from django.urls import include, path

from allocation.pages.staff import breaches
from members.admin.foundation import foundation_page

urlpatterns = [
    path("", include("allocation.pages.public.urls")),
    path("", include("members.accounts.urls")),
    path("", include("config.health")),
    path("me/account/", include("members.accounts.contact_urls")),
    path("me/", include("allocation.pages.member.urls")),
    path("audit/", include("allocation.pages.auditor.urls")),
    path("admin/files/", include("allocation.pages.staff.files.urls")),
    path("admin/what-if/", include("allocation.pages.staff.whatif.urls")),
    path("admin/foundation/", admin.site.admin_view(foundation_page), name="foundation"),
    path("admin/check-records/", admin.site.admin_view(breaches.check), name="check_records"),
    path("admin/", admin.site.urls),
]
