from argparse import ArgumentParser
from io import BytesIO
from pathlib import Path
from typing import Any

from allocation.actions.register.corrections_file import export_corrections
from members.base.refusal import Refusal
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "List for HR what upheld appeals have corrected in the register."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", choices=("csv", "xlsx", "json"), default="csv")
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")

    def handle(self, *args: Any, format: str, output: Path, **options: Any) -> None:
        export_corrections(format=format, file=(file := BytesIO()), actor=None)
        try:
            output.write_bytes(file.getvalue())
        except OSError as error:
            raise Refusal(f"{output}: {error.strerror}") from None
