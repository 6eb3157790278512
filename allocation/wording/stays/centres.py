"""What a family needs to know of a centre on the day that they travel."""

from django.utils.translation import gettext as _

from allocation.models.guide import CentreGuide
from allocation.models.stay import Centre
from members.register.phones import shown_phone


def centre_facts(centre: Centre) -> dict[str, str]:
    """Its phone and its hours by their labels, as far as staff have entered them."""
    guide = CentreGuide.objects.filter(centre=centre).first()
    if guide is None:
        return {}
    facts = {_("Phone of the centre"): shown_phone(guide.phone)} if guide.phone else {}
    hours = {
        _("arrival from"): guide.arrive_from,
        _("arrival until"): guide.arrive_until,
        _("departure by"): guide.leave_by,
    }
    return facts | {label: f"{hour:%H:%M}" for label, hour in hours.items() if hour is not None}
