import os
from argparse import ArgumentParser
from contextlib import suppress
from errno import EISDIR
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.money.batches import export_batch, make_batch
from allocation.files.batches import write_batch
from allocation.management.arguments import season_of
from allocation.models import Batch, Payment, Season
from allocation.results.money import shared_accounts, waits
from members.base.refusal import Refusal
from members.management.base import PlainCommand
from members.spreadsheets.formats.writing import FORMATS


class Command(PlainCommand):
    help = "Make a season's next payment batch, and write its file for the bank."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year", type=int)
        parser.add_argument("--format", choices=FORMATS, help="default: FILE's ending, or csv")
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")
        parser.add_argument("--batch", type=int, metavar="N", help="write this one again instead")

    def handle(self, *args: Any, year: int, output: Path, **options: Any) -> None:
        season, ending = season_of(year), output.suffix.lower()[1:]
        format = options["format"] or (ending if ending in FORMATS else "csv")
        draft, batch = output.with_name(f".{output.name}.part"), None
        try:
            if output.is_dir():
                raise IsADirectoryError(EISDIR, os.strerror(EISDIR))
            draft.touch(0o600)  # first, so that a wrong path makes no batch
            batch = self._batch(season, options["batch"])
            self._write(batch, format, draft)
            draft.replace(output)
        except OSError as error:
            again = _("Batch %(number)s is stored. Write its file with --batch %(number)s.")
            more = [again % {"number": batch.number}] if batch else []
            raise Refusal(f"{output}: {error.strerror}", *more) from None
        finally:
            with suppress(OSError):
                draft.unlink()
        self._report(season, batch)

    def _batch(self, season: Season, number: int | None) -> Batch | None:
        if number is None:
            return make_batch(season=season, actor=None)
        if batch := season.batches.filter(number=number).first():
            return batch
        message = _("The %(year)s season has no batch %(number)s.")
        raise Refusal(message % {"year": season.year, "number": number})

    def _write(self, batch: Batch | None, format: str, draft: Path) -> None:
        with draft.open("wb") as file:
            if batch:
                export_batch(batch=batch, format=format, file=file, actor=None)
            else:
                write_batch(None, format, file)

    def _report(self, season: Season, batch: Batch | None) -> None:
        if batch:
            message = _("%(batch)s. Transfers: %(count)s. Total: %(total)s MAD.")
            figures = {"batch": batch, "count": batch.count, "total": batch.total}
            self.stdout.write(message % figures)
        else:
            self.stdout.write(_("Nobody can be paid now, so no batch was made."))
        for wait, count in waits(season):
            self.stderr.write(f"{wait.label}: {count}", style_func=str)
        if unknown := season.payments.filter(status="unknown").count():
            self.stderr.write(f"{Payment.Status.UNKNOWN.label}: {unknown}", style_func=str)
        for members in shared_accounts(season):
            message = _("These holders have the same bank account: %(members)s.")
            self.stderr.write(message % {"members": ", ".join(map(str, members))}, style_func=str)
