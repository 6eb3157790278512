"""Whether a season has room for a pin."""

from dataclasses import replace

from django.utils.translation import gettext as _

from allocation import engine
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up
from allocation.models import Reason
from allocation.results.inputs import engine_refusals
from members.refusal import Refusal


def with_pin(inputs: engine.Inputs, member_number: str, number: int | None) -> engine.Inputs:
    """The inputs with one more pin, or a refusal that says why it cannot be."""
    entry = next((e for e in inputs.entries if e.member_number == member_number), None)
    if entry is None:
        message = _("Member %(member)s has made no request in this season.")
        raise Refusal(message % {"member": member_number})
    if reason := ineligibility(entry, inputs.rules):
        message = _("Member %(member)s is not eligible: %(reason)s.")
        raise Refusal(message % {"member": member_number, "reason": Reason(reason).label})
    pinned = replace(inputs, pins=(*inputs.pins, engine.Pin(member_number, number)))
    with engine_refusals():
        draw_up(pinned)
    return pinned
