from members.base.refusal import validate
from members.base.roles import Actor, require
from members.models import Subject, Verb
from members.register.foundation import forget_foundation, stored_foundation
from members.trail.chain import Change, difference, exclusive, record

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
            record(actor, Change(Subject.FOUNDATION, Verb.CHANGED, changes=changes))
    forget_foundation()
