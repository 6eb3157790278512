from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import m2m_changed, post_migrate, post_save
from django.utils.translation import gettext_lazy as _


class MembersConfig(AppConfig):
    name = "members"
    verbose_name = _("Register")

    def ready(self) -> None:
        from django.contrib.auth.models import User

        from members.actions import first_roles
        from members.jobs.vault import forget_after_upgrade
        from members.trail.guard import install_guard

        # After every migration, since SQLite drops a table's triggers when it alters the table.
        post_migrate.connect(install_guard, sender=self)
        post_migrate.connect(forget_after_upgrade, sender=self)
        post_migrate.connect(first_roles.note_roles_after_upgrade, sender=self)
        post_save.connect(first_roles.note_new_administrator, sender=User)
        for link in (User.groups.through, User.user_permissions.through):
            m2m_changed.connect(first_roles.note_first_role, sender=link)
        import_module("members.tasks")
