"""How a batch is laid out for the bank: its columns, its names, and its fixed-width lines.

No bank's specification was at hand, so staff describe each line themselves, field by field.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation.models import BankLayout, Batch
from allocation.models.payment import COLUMNS
from members.base.refusal import Refusal
from members.base.rib import DIGITS, IBAN, is_rib

EXTRA_COLUMNS = ("iban", "reference")
ENCODINGS = {
    "ascii": "ASCII",
    "cp1252": "Windows-1252",
    "cp1256": "Windows-1256",
    "utf-8": "UTF-8",
}
LINES = {
    "header": gettext_lazy("Header line"),
    "transfer": gettext_lazy("Line of each transfer"),
    "control": gettext_lazy("Line of the control total"),
}
MOST_FIELDS, WIDEST = 16, 500
# What any line can hold.
BATCH_FIELDS: dict[str, Any] = {
    "text": gettext_lazy("Fixed text, or blanks"),
    "payer_name": gettext_lazy("Payer’s name"),
    "payer_rib": gettext_lazy("Payer’s account (RIB)"),
    "year_first": gettext_lazy("Date, as YYYYMMDD"),
    "day_first": gettext_lazy("Date, as DDMMYYYY"),
    "batch": gettext_lazy("Reference of the batch"),
    "count": gettext_lazy("Number of transfers"),
    "total_centimes": gettext_lazy("Total, in centimes"),
    "total": gettext_lazy("Total, with a decimal point"),
}
# What only a transfer's line can hold.
TRANSFER_FIELDS: dict[str, Any] = {
    "member_number": gettext_lazy("Member number"),
    "name": gettext_lazy("Name"),
    "rib": gettext_lazy("Bank account (RIB)"),
    "iban": "IBAN",
    "centimes": gettext_lazy("Amount, in centimes"),
    "amount": gettext_lazy("Amount, with a decimal point"),
    "reference": gettext_lazy("Reference of the transfer"),
    "position": gettext_lazy("Position in the batch"),
}
FIELDS = TRANSFER_FIELDS | BATCH_FIELDS
_NAMES = ("name", "payer_name")  # the only values that may be cut to fit
_NARROWEST = {
    "rib": DIGITS,
    "payer_rib": DIGITS,
    "iban": len(IBAN) + DIGITS,
    "year_first": 8,
    "day_first": 8,
}
# Capitals and marks that Unicode does not take apart into a plain letter and an accent.
_PLAIN_FORMS = str.maketrans(
    {"Æ": "AE", "Œ": "OE", "Ø": "O", "Đ": "D", "Ł": "L", "–": "-", "‐": "-"}
    | dict.fromkeys("’‘ʼʻʿʾ`", "'")
)


class Field(NamedTuple):
    name: str
    width: int  # in bytes, which is how a bank's program counts
    text: str = ""  # for the field called "text"


@dataclass(frozen=True)
class Layout:
    """The three lines start as a made-up example, and count only with `fixed_width`."""

    columns: Sequence[str] = COLUMNS
    latin_names: bool = False
    fixed_width: bool = False
    encoding: str = "ascii"
    payer_name: str = ""
    payer_rib: str = ""
    header: Sequence[Field] = (
        Field("text", 1, "H"),
        Field("payer_rib", 24),
        Field("payer_name", 35),
        Field("year_first", 8),
        Field("batch", 24),
    )
    transfer: Sequence[Field] = (
        Field("text", 1, "D"),
        Field("rib", 24),
        Field("name", 35),
        Field("centimes", 12),
        Field("reference", 20),
    )
    control: Sequence[Field] = (
        Field("text", 1, "T"),
        Field("count", 6),
        Field("total_centimes", 15),
        Field("text", 70),
    )

    @classmethod
    def of(cls, row: Batch | BankLayout | None) -> "Layout":
        if row is None:
            return cls()
        options = dict(row.options)
        for line in LINES.keys() & options.keys():
            options[line] = tuple(Field(*field) for field in options[line])
        return cls(columns=tuple(row.columns), **options)

    @classmethod
    def current(cls) -> "Layout":
        """The one that the next batch will have."""
        return cls.of(BankLayout.objects.first())

    def stored(self) -> dict[str, Any]:
        """The values for a `Batch` or for the `BankLayout`."""
        options = asdict(self)
        return {"columns": list(options.pop("columns")), "options": options}

    def written_name(self, name: str) -> str | None:
        """The name as the bank gets it, or None if this layout cannot hold it."""
        written = _latin_capitals(name) if self.latin_names else name
        if written and self.fixed_width and not self._can_encode(written):
            return None
        return written

    def line(self, fields: Iterable[Field], values: Mapping[str, Any]) -> bytes:
        return b"".join(self._cell(field, values) for field in fields) + b"\r\n"

    def _cell(self, field: Field, values: Mapping[str, Any]) -> bytes:
        """Numbers are filled with zeros on the left, and text with spaces on the right."""
        value = field.text if field.name == "text" else values[field.name]
        text = f"{value:.2f}" if isinstance(value, Decimal) else _one_line(str(value))
        names = {"field": FIELDS[field.name], "value": text, "width": field.width}
        if not self._can_encode(text):
            message = _("%(field)s: “%(value)s” cannot be written in the chosen encoding.")
            raise Refusal(message % names)
        written = text.encode(self.encoding)
        if field.name in _NAMES:
            # Decoding drops a letter that the cut has split in two.
            written = written[: field.width].decode(self.encoding, "ignore").encode(self.encoding)
        if len(written) > field.width:
            raise Refusal(_("%(field)s: “%(value)s” does not fit a width of %(width)s.") % names)
        if isinstance(value, int | Decimal):
            return written.rjust(field.width, b"0")
        return written.ljust(field.width)

    def _can_encode(self, text: str) -> bool:
        try:
            _one_line(text).encode(self.encoding)
        except UnicodeEncodeError:
            return False
        return True

    def faults(self) -> Iterator[str]:
        given, known = set(self.columns), {*COLUMNS, *EXTRA_COLUMNS}
        if len(given) < len(self.columns) or not set(COLUMNS) <= given <= known:
            yield _("Give the member number, the name, the RIB and the amount, each once.")
        if not self.fixed_width:
            return
        if self.encoding not in ENCODINGS:
            message = _("“%(value)s” is not one of: %(known)s.")
            yield message % {"value": self.encoding, "known": ", ".join(ENCODINGS)}
            return
        used = {field.name for line in LINES for field in getattr(self, line)}
        of_a_transfer = {field.name for field in self.transfer}
        if not (of_a_transfer & {"rib", "iban"} and of_a_transfer & {"amount", "centimes"}):
            yield _("The line of each transfer needs the account and the amount.")
        if "payer_rib" in used and not is_rib(self.payer_rib):
            yield _("A line has the payer’s account. Give its RIB.")
        if "payer_name" in used and not self.written_name(self.payer_name):
            yield _("A line has the payer’s name. Give it in letters that this layout can hold.")
        for line, label in LINES.items():
            allowed = FIELDS if line == "transfer" else BATCH_FIELDS
            for field in getattr(self, line):
                least = _NARROWEST.get(field.name, 1)
                if field.name not in allowed:
                    message = _("“%(value)s” is not one of: %(known)s.")
                    yield f"{label}: " + message % {
                        "value": field.name,
                        "known": ", ".join(allowed),
                    }
                elif not least <= field.width <= WIDEST:
                    message = _("%(field)s: give a width from %(least)s to %(most)s.")
                    names = {"field": FIELDS[field.name], "least": least, "most": WIDEST}
                    yield f"{label}: {message % names}"


def _one_line(text: str) -> str:
    """Without direction marks, and with a space for anything that could end a line."""
    letters = unicodedata.normalize("NFC", text)
    return "".join(
        letter if letter.isprintable() else " "
        for letter in letters
        if unicodedata.category(letter) != "Cf"
    )


def _latin_capitals(name: str) -> str | None:
    """Arabic script gives None: its vowels are unwritten, so any spelling would be a guess."""
    letters = unicodedata.normalize("NFKD", _one_line(name)).upper().translate(_PLAIN_FORMS)
    folded = " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())
    return folded if re.fullmatch(r"[A-Z0-9 '.,()/-]+", folded) else None
