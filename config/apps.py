import gc
from importlib import import_module

from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class ConsoleConfig(admin_apps.SimpleAdminConfig):
    """No discovery: other apps' admin pages would change data behind the audit trail's back."""

    default_site = "config.admin.ConsoleSite"

    def ready(self) -> None:
        super().ready()
        import_module("members.admin")
        import_module("allocation.admin")


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        for module in ("celery", "checks", "postgres"):
            import_module(f"config.{module}")
        gc.freeze()  # the code stays loaded, so no later search for cycles need read it
