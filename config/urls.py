from django.contrib import admin
from django.urls import include, path

from allocation.pages.help import staff_page as staff_guide
from allocation.pages.member import own_data
from allocation.pages.staff import breaches, privacy, retention
from members.admin.foundation import foundation_page

urlpatterns = [
    # Addresses are tried in order, so those that every member opens come first.
    path("me/", include("allocation.pages.member.urls")),
    path("", include("members.accounts.urls")),
    path("", include("allocation.pages.public.urls")),
    path("", include("config.health")),
    path("me/account/data/", own_data.download, name="own_data"),
    path("me/account/", include("members.accounts.contact_urls")),
    path("audit/", include("allocation.pages.auditor.urls")),
    path("admin/files/", include("allocation.pages.staff.files.urls")),
    path("admin/criteria/", include("allocation.pages.staff.criteria.urls")),
    path("admin/what-if/", include("allocation.pages.staff.whatif.urls")),
    path("admin/help/", admin.site.admin_view(staff_guide), name="help"),
    path("admin/foundation/", admin.site.admin_view(foundation_page), name="foundation"),
    path(
        "admin/foundation/privacy/",
        admin.site.admin_view(privacy.notice_page),
        name="privacy_notice",
    ),
    path("admin/check-records/", admin.site.admin_view(breaches.check), name="check_records"),
    path("admin/retention/", admin.site.admin_view(retention.period_page), name="retention"),
    path("admin/retention/erase/", admin.site.admin_view(retention.erasure_page), name="erasure"),
    path("admin/", admin.site.urls),
]
