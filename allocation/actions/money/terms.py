"""How and by when members pay for a stay. Unlike the season's settings, it can always change."""

from datetime import date

from allocation.models import Season
from members.base.refusal import validate
from members.base.roles import Actor, require
from members.trail.chain import difference, exclusive, record
from members.trail.types.money import PAYMENT_TERMS_CHANGED

PERMISSION = "allocation.change_season"


def set_payment_terms(
    *,
    season: Season,
    pay_by: date | None,
    how_to_pay: str = "",
    how_to_pay_fr: str = "",
    how_to_pay_ar: str = "",
    actor: Actor,
) -> None:
    require(actor, PERMISSION)
    values = {
        "pay_by": pay_by,
        "how_to_pay": how_to_pay.strip(),
        "how_to_pay_fr": how_to_pay_fr.strip(),
        "how_to_pay_ar": how_to_pay_ar.strip(),
    }
    with exclusive():
        season.refresh_from_db()
        changes = difference({name: getattr(season, name) for name in values}, values)
        for name, value in values.items():
            setattr(season, name, value)
        validate(season)
        season.save(update_fields=list(values))
        if changes:
            record(actor, PAYMENT_TERMS_CHANGED(changes, season=season))
