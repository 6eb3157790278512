from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class MembersConfig(AppConfig):
    name = "members"
    verbose_name = _("Register")

    def ready(self) -> None:
        from members.trail.guard import install_guard

        # After every migration, since SQLite drops a table's triggers when it alters the table.
        post_migrate.connect(install_guard, sender=self)
        import_module("members.tasks")
