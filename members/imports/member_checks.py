"""Whether a member's dates make sense together."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from members.spreadsheets.cleaning import FAULTY, Cleaner

YOUNGEST_EMPLOYEE = 15


def check_dates(cleaner: Cleaner, row: int, new: Any, today: date) -> None:
    born, employed = new.birth_date, new.employment_date
    if born is FAULTY or employed is FAULTY:
        return
    if born > today:
        cleaner.fault(_("This date is in the future."), row, "birth_date")
    elif employed <= born:
        message = _("The employment date must be after the birth date, %(date)s.")
        cleaner.fault(message, row, "employment_date", date=born)
    elif employed > today:
        cleaner.warn(_("This date is in the future."), row, "employment_date")
    elif employed.year - born.year < YOUNGEST_EMPLOYEE:
        message = _("The member, born on %(date)s, was a child then.")
        cleaner.warn(message, row, "employment_date", date=born)
    if isinstance(new.last_benefit_year, int) and new.last_benefit_year < born.year:
        cleaner.fault(_("The member was not yet born."), row, "last_benefit_year")
