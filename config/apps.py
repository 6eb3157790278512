from importlib import import_module

from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class ConsoleConfig(admin_apps.AdminConfig):
    default_site = "config.admin.ConsoleSite"


class ProjectConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        import_module("config.celery")
