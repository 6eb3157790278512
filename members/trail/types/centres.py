"""Events about what members read of a centre. Their key is its name, with any type's after it."""

from members.models import Subject, Verb
from members.trail.events import TEXT, EventType

_DETAILS = (
    *("town", "town_ar", "phone", "arrive_from", "arrive_until", "leave_by"),
    *("description_ar", "description_fr", "description_en"),
)
CENTRE_DESCRIBED = EventType(
    Subject.FOUNDATION, Verb.CHANGED, dict.fromkeys(_DETAILS, TEXT), "centre.described"
)
# A photo was added or removed, or took the place of another as the first.
CENTRE_PHOTO_CHANGED = EventType(
    Subject.FOUNDATION, Verb.CHANGED, {"sha256": TEXT}, "centre.photo_changed"
)
