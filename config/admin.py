from django.contrib import admin
from django.utils.translation import gettext_lazy as _


class ConsoleSite(admin.AdminSite):
    site_header = _("Summer Subsidies")
    site_title = _("Summer Subsidies")
    index_title = _("Directorate")
