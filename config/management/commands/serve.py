import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import call_command
from django.utils.translation import gettext as _

from config import serving
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Migrate, then serve the real site with a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port_argument(parser)
        parser.add_argument(
            "--host", default=serving.LOOPBACK, help="default loopback; also set ALLOWED_HOSTS"
        )

    def prepare_database(self) -> None:
        call_command("migrate", verbosity=0)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        serving.serve(serving.listen(host, port), self.announce)

    def announce(self, address: str) -> None:
        if not User.objects.filter(is_staff=True).exists():
            program = "subsidies"
            if sys.argv[0].endswith(".py"):
                program = f"{os.path.relpath(sys.executable)} {sys.argv[0]}"
            self.stdout.write(_("There is no account yet. In another terminal, create the first:"))
            self.stdout.write(f"\n    {program} createsuperuser\n\n")
            self.stdout.write(_("Then sign in at %(address)s/admin/") % {"address": address})
        self.stdout.write(_("Serving at %(address)s/ (Ctrl-C stops it)") % {"address": address})
        self.stdout.flush()
