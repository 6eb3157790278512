from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.urls import register_converter
from django.utils.translation import gettext_lazy as _

from members.base.season_keys import SeasonKeyConverter


class AllocationConfig(AppConfig):
    name = "allocation"
    verbose_name = _("Allocation")

    def ready(self) -> None:
        from allocation.actions import ledger
        from allocation.actions.breaches import baseline_after_upgrade
        from allocation.actions.roles import install_roles
        from members.register.ledger import supply

        supply(ledger)
        register_converter(SeasonKeyConverter, "season")
        post_migrate.connect(install_roles, sender=self)
        post_migrate.connect(baseline_after_upgrade, sender=self)
        import_module("allocation.tasks")
