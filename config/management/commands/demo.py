from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils.translation import gettext as _

from allocation.management.demo.seed import seed
from allocation.management.demo.sign_ins import sign_ins
from allocation.management.tables import run_table, stay_table, text_table
from allocation.models import Run
from config import serving
from members.base.refusal import Refusal
from members.management.base import PlainCommand
from members.models import Member, Service


class Command(PlainCommand):
    help = "Serve the site with made-up members, in a folder of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port_argument(parser)

    def prepare_database(self) -> None:
        if not settings.DEMO or connection.vendor != "sqlite":
            raise Refusal(_("Start the demo with “manage.py demo” or “subsidies demo”."))
        call_command("migrate", verbosity=0)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        listener = serving.listen(serving.LOOPBACK, port)
        if not Member.objects.exists():
            self.stderr.write(_("Making up 35,000 members and four seasons…"), str)
            try:
                seed()
            except KeyboardInterrupt:
                raise Refusal(_("Stopped. Nothing was stored.")) from None
        published = Run.objects.filter(status="published").order_by("pk")
        self.stdout.write(run_table(*published.filter(service=Service.SUBSIDY)))
        for run in published.filter(service=Service.RESORT):
            self.stdout.write(f"\n{run}\n{stay_table(run)}")
        accounts = sign_ins(settings.DATA_DIR / "sign-ins.json")

        def announce(address: str) -> None:
            header = (_("Role"), _("Address"), _("Sign-in"), _("Password"))
            rows = [(role, address + path, *rest) for role, path, *rest in accounts]
            self.stdout.write("\n" + text_table([header, *rows], text_columns=4) + "\n\n")
            self.stdout.write(
                _("Every member is made up. To start afresh, delete %(folder)s")
                % {"folder": settings.DATA_DIR}
            )
            self.stdout.write(_("Serving at %(address)s/ (Ctrl-C stops it)") % {"address": address})
            self.stdout.flush()

        serving.serve(listener, announce)
