from members.base.refusal import validate
from members.base.roles import Actor, require
from members.register.foundation import forget_foundation, stored_foundation
from members.trail.chain import difference, exclusive, record
from members.trail.types.site import FOUNDATION_CHANGED

PERMISSION = "members.change_foundation"


def change_foundation(*, details: dict[str, str], actor: Actor) -> None:
    require(actor, PERMISSION)
    with exclusive():
        stored = stored_foundation()
        changes = difference({name: getattr(stored, name) for name in details}, details)
        for name, value in details.items():
            setattr(stored, name, value)
        validate(stored)
        stored.save()
        if changes:
            record(actor, FOUNDATION_CHANGED(changes))
    forget_foundation()
