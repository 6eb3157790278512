from django.contrib import admin
from django.contrib.auth.decorators import permission_required
from django.urls import path

from allocation.pages.staff.whatif import compare, criteria, stays, trial

app_name = "whatif"
_readers = permission_required("allocation.view_run", raise_exception=True)
urlpatterns = [
    path("<season:year>/", admin.site.admin_view(_readers(trial.page)), name="season"),
    path("<season:year>/stays/", admin.site.admin_view(_readers(stays.page)), name="stays"),
    path(
        "<season:year>/criteria/", admin.site.admin_view(_readers(criteria.page)), name="criteria"
    ),
    path("compare/", admin.site.admin_view(_readers(compare.page)), name="compare"),
]
