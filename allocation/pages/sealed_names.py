"""Sealed rows name a category by its code, and a centre or a type by a name in one language."""

from allocation.audit.seals.rows import plain
from allocation.audit.stay_tables import week_places
from allocation.models import Centre, Run, UnitType
from allocation.wording.receipts import value_words
from members.models import Category


def words_for_sealed(run: Run | None = None) -> dict[str, dict[str, str]]:
    """In the reader's language. A run keeps the names that centres had when it was made."""
    words = value_words() | {
        "category": {plain(each.code): each.label for each in Category.objects.all()},
        "centre": {plain(each.name): str(each) for each in Centre.objects.all()},
        "type": {plain(each.name): str(each) for each in UnitType.objects.all()},
    }
    if run:
        for pk, (centre, type_, _arrival) in week_places(run).items():
            words["centre"][centre], words["type"][type_] = run.weeks[pk].centre, run.weeks[pk].type
    return words
