"""Adding, changing and removing the register's own facts."""

import json

from django.utils.translation import gettext as _

from members.base import bulk_update
from members.base.refusal import Refusal, refuse_if, validate
from members.base.roles import Actor, require
from members.models import Member, OwnFact
from members.register.own_facts import change_blockers, definition_faults, definition_values
from members.trail.chain import difference, exclusive, record
from members.trail.types.register import FACT_CHANGED, FACT_CREATED, FACT_DELETED


def save_fact(*, fact: OwnFact, actor: Actor) -> None:
    require(actor, "members.change_ownfact" if fact.pk else "members.add_ownfact")
    with exclusive():
        stored = _stored(fact) if fact.pk else None
        validate(fact)
        others = OwnFact.objects.exclude(pk=fact.pk)
        refuse_if(cause for _field, cause in definition_faults(fact, others))
        if stored:
            refuse_if(change_blockers(stored, fact))
        store_fact(fact, stored, actor)


def store_fact(fact: OwnFact, stored: OwnFact | None, actor: Actor) -> None:
    """Write a definition that has been checked, in place of `stored`. Call it in `exclusive()`."""
    if stored:
        fact.pk = stored.pk
    fact.save()
    changes = difference(definition_values(stored) if stored else {}, definition_values(fact))
    if changes:
        record(actor, (FACT_CHANGED if stored else FACT_CREATED)(changes, key=fact.code))


def delete_fact(*, fact: OwnFact, actor: Actor) -> None:
    """Every member's value goes with it. The one trail entry stands for all of those."""
    require(actor, "members.delete_ownfact")
    with exclusive():
        fact = _stored(fact)
        refuse_if(change_blockers(fact, None))
        holders = Member.objects.filter(facts__has_key=fact.code).values_list("facts", "pk")
        rows = []
        for facts, pk in holders:
            del facts[fact.code]
            rows.append((json.dumps(facts), pk))
        bulk_update.update(Member, ("facts",), ("id",), rows)
        record(actor, FACT_DELETED(difference(definition_values(fact), {}), key=fact.code))
        fact.delete()


def _stored(fact: OwnFact) -> OwnFact:
    if stored := OwnFact.objects.filter(pk=fact.pk).first():
        return stored
    raise Refusal(_("This fact has been deleted meanwhile."))
