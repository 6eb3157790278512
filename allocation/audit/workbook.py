"""A run's scores as live formulas beside the stored values, for auditors without Python."""

from datetime import UTC, datetime
from typing import IO, Any

import xlsxwriter
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation.audit.bundle import pseudonyms
from allocation.models import Decision, Run, Season
from members.jobs.progress import counted
from members.spreadsheets.formats.writing import DATE, TIME, new_sheet

SETTINGS = (
    *("year", "opens", "closes", "points_per_year", "points_married", "points_unmarried"),
    *("points_per_child", "age_cap", "count_all_children"),
)
# Columns C to H, after the pseudonym and the category.
FACTS = (
    *("birth_date", "employment_date", "marital_status", "children"),
    *("last_benefit_year", "submitted_at"),
)
# Columns I to O. `#` stands for the row; the names are cells of the rules sheet.
FORMULAS = (
    'MAX(0,rule_year-IF(G#="",YEAR(D#),G#))',
    'IF(E#="married",rule_points_married,rule_points_unmarried)',
    'IF(OR(E#="married",rule_count_all_children),F#,0)',
    "MAX(0,YEAR(rule_age_date)-YEAR(C#)"
    "-IF(MONTH(rule_age_date)*100+DAY(rule_age_date)<MONTH(C#)*100+DAY(C#),1,0))",
    "MIN(L#,rule_age_cap)/rule_age_cap",
    "ROUND((rule_closes-H#)*86400,0)/ROUND((rule_closes-rule_opens)*86400,0)",
    "I#*rule_points_per_year+J#+K#*rule_points_per_child+(M#+N#)/2",
)
# Columns P to T, then the difference in U.
STORED = ("years_waited", "w2", "counted_children", "age", "score_millionths")
CRITERIA = "ABS(I#-P#)+ABS(J#-Q#)+ABS(K#-R#)+ABS(L#-S#)"
SCORE = "+IF(ABS(O#-T#)<0.00000051,0,ABS(O#-T#))"  # the stored score is rounded to six decimals
# Without a saved result, no spreadsheet can show a figure that it did not work out itself.
NO_RESULT = ""


def write_workbook(run: Run, file: IO[bytes]) -> None:
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        styles = {code: book.add_format({"num_format": code}) for code in (DATE, TIME, "0.000000")}
        summary = new_sheet(book, [str(run), ""], _("Summary"))
        scores = new_sheet(book, _headers(), _("Scores"))
        last = 1 + _scores(scores, run, styles)
        differs = {"type": "cell", "criteria": "!=", "value": 0}
        red = book.add_format({"bg_color": "#FCE9E6", "font_color": "#A1261C"})
        scores.conditional_format(f"U2:U{last + 1}", differs | {"format": red})
        scores.autofilter(0, 0, last - 1, 22)
        summary.set_column(0, 0, 55)
        summary.set_column(1, 1, 22)
        summary.write_string(1, 0, _("Rows that differ"))
        column = f"'{scores.name}'!U2:U{last + 1}"
        summary.write_formula(1, 1, f"=COUNTA({column})-COUNTIF({column},0)", None, NO_RESULT)
        summary.write_string(
            2, 0, _("If the cell above is empty, enable editing. Times are in UTC.")
        )
        _rules(book, summary, run, styles)


def _headers() -> list[str]:
    labels = {field.name: capfirst(str(field.verbose_name)) for field in Decision._meta.fields}
    criteria = [labels["years_waited"], "w2", labels["counted_children"], labels["age"]]
    stored = [_("%(what)s (stored)") % {"what": what} for what in (*criteria, _("Score"))]
    return [
        *(_("Pseudonym"), _("Category"), *(labels[name] for name in FACTS)),
        *(*criteria, "w4", "w5", _("Score"), *stored, _("Difference"), _("Rank"), _("Outcome")),
    ]


def _rules(book: Any, sheet: Any, run: Run, styles: dict[str, Any]) -> None:
    labels = {field.name: str(field.verbose_name) for field in Season._meta.fields}
    labels["age_date"] = _("date on which ages are taken")
    for row, name in enumerate((*SETTINGS, "age_date"), 4):
        value, style = getattr(run.rules, name), styles[DATE] if name == "age_date" else None
        if name in ("opens", "closes"):
            value, style = datetime.fromtimestamp(value, UTC).replace(tzinfo=None), styles[TIME]
        sheet.write_string(row, 0, capfirst(labels[name]))
        sheet.write(row, 1, value, style)
        book.define_name(f"rule_{name}", f"='{sheet.name}'!$B${row + 1}")


def _scores(sheet: Any, run: Run, styles: dict[str, Any]) -> int:
    points, alias, row = run.rules.scoring == "points", pseudonyms(run), 0
    formulas = FORMULAS if points else FORMULAS[:4]
    sheet.set_column(0, 22, 20)
    if not points:  # `strict` has no sum
        for columns in ("M:O", "T:T"):
            sheet.set_column(columns, None, None, {"hidden": True})
    ranked = run.decisions.filter(rank__isnull=False).order_by("position")
    for row, decision in enumerate(counted(ranked.iterator(5000)), 1):
        sheet.write_string(row, 0, alias[decision.member_number])
        sheet.write_string(row, 1, decision.category)
        sheet.write_datetime(row, 2, decision.birth_date, styles[DATE])
        sheet.write_datetime(row, 3, decision.employment_date, styles[DATE])
        sheet.write_string(row, 4, decision.marital_status)
        sheet.write_row(row, 5, (decision.children, decision.last_benefit_year))
        sent = decision.submitted_at.astimezone(UTC).replace(tzinfo=None)
        sheet.write_datetime(row, 7, sent, styles[TIME])
        for column, formula in (*enumerate(formulas, 8), (20, CRITERIA + SCORE * points)):
            style = styles["0.000000"] if 12 <= column <= 14 else None
            sheet.write_formula(row, column, formula.replace("#", str(row + 1)), style, NO_RESULT)
        sheet.write_row(row, 15, [getattr(decision, name) for name in STORED[:4]])
        if decision.score_millionths is not None:
            sheet.write_number(row, 19, decision.score_millionths / 1e6, styles["0.000000"])
        sheet.write_number(row, 21, decision.rank)
        sheet.write_string(row, 22, decision.get_outcome_display())
    return row
