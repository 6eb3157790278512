"""The made-up facts and criteria of the demo's open season."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Any

from django.utils.translation import gettext_noop

from allocation.wording.example_criteria import example, names_for
from members.actions.own_facts import save_fact
from members.models import OwnFact

BUDGET = Decimal(1_300_000)
_HOUSING = {
    "owner": ("propriétaire", "مالك"),
    "tenant": ("locataire", "مستأجر"),
    "housed": ("logement de fonction", "سكن وظيفي"),
}


def add_facts() -> None:
    housing = OwnFact(
        code="housing",
        kind=OwnFact.Kind.CHOICE,
        values=list(_HOUSING),
        values_fr=[french for french, _arabic in _HOUSING.values()],
        values_ar=[arabic for _french, arabic in _HOUSING.values()],
        default="owner",
        **names_for(gettext_noop("Housing")),
    )
    for fact in (
        OwnFact(code="income", kind=OwnFact.Kind.NUMBER, **names_for("Income")),
        OwnFact(
            code="disability", kind=OwnFact.Kind.YES_NO, default=False, **names_for("Disability")
        ),
        housing,
    ):
        save_fact(fact=fact, actor=None)


def members_facts() -> Iterator[dict[str, Any]]:
    """One member's after another. They have their own seed, so the past seasons do not change."""
    random = Random(21)
    while True:
        facts: dict[str, Any] = {"income": 50 * round(random.lognormvariate(5.1, 0.45))}
        if random.random() < 0.04:
            facts["disability"] = True
        facts["housing"] = random.choices(list(_HOUSING), (55, 35, 10))[0]
        yield facts


def criteria() -> dict[str, Any]:
    """The conditions and amounts of one example, with the ranking of another."""
    (level,) = example("need")["levels"]
    level.append({**names_for("Housing"), "fact": "housing", "table": {"tenant": 5}})
    return example("family") | {"levels": [level]}
