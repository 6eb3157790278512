import io
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.audit_files import export_bundle
from allocation.management.arguments import add_service, season_of
from allocation.results.policies import published_run_of
from members.base.refusal import Refusal
from members.base.season_keys import SeasonKey
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Write the audit bundle of a season's published run, and print its fingerprint."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year")
        add_service(parser)
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.zip")

    def handle(self, *args: Any, year: SeasonKey, output: Path, **options: Any) -> None:
        file = io.BytesIO()
        run = published_run_of(season_of(year), options["service"])
        fingerprint = export_bundle(run=run, file=file, actor=None)
        try:
            output.write_bytes(file.getvalue())
        except OSError as error:
            raise Refusal(f"{output}: {error.strerror}") from None
        self.stdout.write(_("Fingerprint: %(fingerprint)s") % {"fingerprint": fingerprint})
