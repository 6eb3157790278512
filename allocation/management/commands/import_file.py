import re
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from allocation.actions.register.importing import Import
from allocation.files.kinds import KINDS, resource_for
from allocation.management.answers import ANSWERS, answers_in, open_questions
from members.base.refusal import Refusal
from members.management.base import PlainCommand
from members.spreadsheets.formats import limits
from members.spreadsheets.formats.decoding import ENCODINGS
from members.spreadsheets.formats.writing import write_table
from members.spreadsheets.notes import and_more
from members.spreadsheets.plan import Plan
from members.spreadsheets.preview import all_notes, note_headers
from members.spreadsheets.table import Options
from members.spreadsheets.values.dates import DAY_FIRST, MONTH_FIRST
from members.spreadsheets.values.years import STAND_INS


class Command(PlainCommand):
    help = "Import a CSV, TSV, XLSX, XLS, ODS, HTML, XML or JSON file: all its rows, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("kind", choices=list(KINDS))
        add("file", type=Path)
        add("--season", metavar="YEAR", help="for the kinds that belong to a season")
        add("--dry-run", action="store_true", help="report what would change, and change nothing")
        add("--encoding", choices=list(ENCODINGS), default="", help="of a text file")
        add("--sheet", default="", metavar="NAME", help="of a workbook")
        add("--date-order", choices=(DAY_FIRST, MONTH_FIRST), default="", help="which comes first")
        add(
            "--year-only",
            choices=list(STAND_INS),
            default="",
            help="the month and day of a birth date of which only the year is given",
        )
        add(
            "--column",
            action="append",
            default=[],
            metavar="LETTER=FIELD",
            help="say what a column holds, like D=birth_date; D= ignores it. It is remembered",
        )
        add(
            "--word",
            action="append",
            default=[],
            metavar="FIELD:WORD=MEANING",
            help="say what a word means, like marital_status:pacsé=married. It is remembered",
        )
        add(
            "--value",
            action="append",
            default=[],
            metavar="FIELD=VALUE",
            help="one value for every row, where the file lacks the column, like nights=7",
        )
        add(
            "--complete",
            action="store_true",
            help="members who are not in the file become inactive",
        )
        for flag, (_topic, _answer, metavar, text) in ANSWERS.items():
            add(flag, action="append", default=[], metavar=metavar, help=text)
        add("--faults", type=Path, metavar="FILE", help="write every fault and warning to this CSV")

    def handle(self, *args: Any, **options: Any) -> None:
        kind, year, path = options["kind"], options["season"], options["file"]
        resource = resource_for(kind, year)
        columns = _columns(options["column"], list(resource.labels()))
        values = _values(options["value"], resource.open_to_one_value(resource.labels()))
        choices = ("encoding", "sheet", "date_order", "year_only", "complete")
        if options["complete"] and kind != "members":
            raise Refusal(_("Only a members file can be declared complete."))
        given = {name: options[name] for name in choices}
        chosen = Options(columns=columns, values=values, answers=answers_in(options), **given)
        try:
            with path.open("rb") as file:
                limits.check_size(path.stat().st_size)
                content = file.read(limits.MEGABYTES * 1_000_000 + 1)  # a pipe has no size
            read = Import(
                kind=kind, year=year, name=path.name, content=content, options=chosen, actor=None
            )
            if options["faults"]:
                with options["faults"].open("wb") as file:
                    write_table(file, note_headers(), all_notes(read.plan), "csv")
        except OSError as error:
            raise Refusal(f"{error.filename or path}: {error.strerror}") from None
        self._describe(read.plan)
        read.refuse_faults()
        if options["dry_run"]:
            message = _("Dry run. New: %(new)s. Changed: %(changed)s. Unchanged: %(unchanged)s.")
        else:
            read.commit()
            message = _("Imported. New: %(new)s. Changed: %(changed)s. Unchanged: %(unchanged)s.")
        self.stdout.write(message % read.plan.counts())

    def _describe(self, plan: Plan) -> None:
        table, lines = plan.table, []
        if table.titles:
            read_as = (table.format, ENCODINGS.get(table.encoding), table.sheet)
            lines.append(_("Read as: %(how)s.") % {"how": ", ".join(str(x) for x in read_as if x)})
        if ignored := ", ".join(map(table.title_of, table.ignored())):
            lines.append(_("Ignored columns: %(columns)s.") % {"columns": ignored})
        if plan.date_order.order == MONTH_FIRST:
            lines.append(_("Dates were read month first."))
        shown = plan.warnings.some(5)
        lines += [_("Warning: %(warning)s") % {"warning": warning} for warning in shown]
        if more := len(plan.warnings) - len(shown):
            lines.append(and_more(more))
        for line in (*lines, *open_questions(plan)):
            self.stderr.write(line, style_func=str)


def _columns(pairs: list[str], fields: list[str]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        found = re.fullmatch(r"([A-Za-z]{1,2})=(\w*)", pair)
        if not found or found[2] not in ("", *fields):
            message = _("--column: “%(value)s” is not a letter, “=” and one of: %(known)s.")
            raise Refusal(message % {"value": pair, "known": ", ".join(fields)})
        columns[found[1].upper()] = found[2]
    return columns


def _values(pairs: list[str], fields: list[str]) -> dict[str, str]:
    values = {}
    for pair in pairs:
        name, _equals, value = pair.partition("=")
        if name not in fields or not value:
            message = _("--value: “%(value)s” is not one of %(known)s, then “=” and a value.")
            raise Refusal(message % {"value": pair, "known": ", ".join(fields)})
        values[name] = value
    return values
