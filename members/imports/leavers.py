"""A file that is the whole register: whoever is not in it has left."""

from collections.abc import Collection, Mapping
from typing import Any

from django.utils.translation import gettext as _

from members.imports.corrected import Corrected
from members.spreadsheets.plan import Edit, Plan
from members.spreadsheets.questions import LEAVERS, YES

# More leavers than both of these suggest a file that was cut short, or one department's.
FEW, USUAL_SHARE = 20, 0.1


def add_leavers(
    plan: Plan, stored: Mapping[str, Any], listed: Collection[str], corrected: Corrected
) -> None:
    active = [(number, record) for number, record in stored.items() if record.active]
    absent = [record for number, record in active if number not in listed]
    plan.absent = len(absent)
    if plan.faults or not plan.table.complete:  # a refused row may be any member's
        return
    message = _("Not in the file, and so becomes inactive.")
    for old in absent:
        new = corrected.resolve(0, old, old._replace(active=False))
        if new != old:
            plan.changed.append(Edit(None, old, new))
            plan.leavers.append(f"{old.name} ({old.member_number})")
            plan.warnings.add(message, None, "", plan.leavers[-1])
    count = len(plan.leavers)
    if count > max(FEW, USUAL_SHARE * len(active)) or count == len(active) > 0:
        counts = {"count": count, "all": len(active)}
        text = _("Have so many members really left: %(count)s of %(all)s?") % counts
        if plan.questions.ask(LEAVERS, count, text) != YES:
            message = _(
                "Many members would become inactive: %(count)s of %(all)s. "
                "Check that the file is whole, then confirm it."
            )
            plan.faults.add(message, **counts)
