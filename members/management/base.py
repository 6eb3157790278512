from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from members.base.refusal import Refusal


class PlainCommand(BaseCommand):
    """A command whose refusals are plain messages, and that sets up an empty database itself."""

    requires_system_checks = ()

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare_database()
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OperationalError as error:
            raise CommandError(_("The database did not answer: %s") % error) from error

    def get_version(self) -> str:
        return str(settings.RELEASE)

    def prepare_database(self) -> None:
        executor = MigrationExecutor(connection)
        if not executor.loader.applied_migrations:
            call_command("migrate", verbosity=0)
        elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise Refusal(_("The database is from an earlier version. Run “migrate” first."))
