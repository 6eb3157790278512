"""Describing a centre and its residences, and keeping its photos."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Max, Min
from django.utils.translation import gettext as _

from allocation.actions.stays.residences import PERMISSION
from allocation.models import Centre, UnitType
from allocation.models.guide import CentreGuide, CentrePhoto, UnitGuide
from members.base.photos import Size, shrunk
from members.base.refusal import Refusal, validate
from members.base.roles import Actor, require
from members.trail.chain import difference, exclusive, record
from members.trail.types.centres import CENTRE_DESCRIBED, CENTRE_PHOTO_CHANGED

MOST_PHOTOS = 12
# A list of 15 centres then weighs under 500 kB, with its fonts. Further photos load on scrolling.
_SMALL = Size(longest_side=560, most_bytes=22_000)
_LARGE = Size(longest_side=1280, most_bytes=180_000)


def guide_of(centre: Centre, type: UnitType | None = None) -> CentreGuide | UnitGuide:
    """The stored one, or else an empty one."""
    if type is None:
        return CentreGuide.objects.filter(centre=centre).first() or CentreGuide(centre=centre)
    return centre.unit_guides.filter(type=type).first() or UnitGuide(centre=centre, type=type)


def describe(
    *, centre: Centre, type: UnitType | None = None, details: Mapping[str, Any], actor: Actor
) -> None:
    """With a type, the details are of that residence. They serve in every season."""
    require(actor, PERMISSION)
    with exclusive():
        guide = guide_of(centre, type)
        before = {name: str(getattr(guide, name) or "") for name in details}
        for name, value in details.items():
            setattr(guide, name, value)
        validate(guide)
        after = {name: str(getattr(guide, name) or "") for name in details}
        if changes := difference(before, after):
            guide.save()
            key = f"{centre.name}, {type.name}" if type else centre.name
            record(actor, CENTRE_DESCRIBED(changes, key=key))


def add_photo(*, centre: Centre, file: UploadedFile, actor: Actor) -> None:
    """Adding the same photo again adds nothing."""
    require(actor, PERMISSION)
    small, large = shrunk(file, _SMALL, _LARGE)
    digest = hashlib.sha256(large).hexdigest()
    with exclusive():
        if centre.photos.filter(sha256=digest).exists():
            return
        if centre.photos.count() >= MOST_PHOTOS:
            raise Refusal(_("A centre takes at most %(count)s photos.") % {"count": MOST_PHOTOS})
        last = centre.photos.aggregate(last=Max("position"))["last"] or 0
        centre.photos.create(position=last + 1, sha256=digest, small=small, large=large)
        _record_photo(centre, None, digest, actor)


def remove_photo(*, photo: CentrePhoto, actor: Actor) -> None:
    require(actor, PERMISSION)
    with exclusive():
        if CentrePhoto.objects.filter(pk=photo.pk).delete()[0]:
            _record_photo(photo.centre, photo.sha256, None, actor)


def put_photo_first(*, photo: CentrePhoto, actor: Actor) -> None:
    require(actor, PERMISSION)
    with exclusive():
        photos = photo.centre.photos
        cover = photos.values_list("sha256", flat=True).first()
        first = photos.aggregate(first=Min("position"))["first"] or 0
        if cover != photo.sha256 and photos.filter(pk=photo.pk).update(position=first - 1):
            _record_photo(photo.centre, cover, photo.sha256, actor)


def _record_photo(centre: Centre, old: str | None, new: str | None, actor: Actor) -> None:
    record(actor, CENTRE_PHOTO_CHANGED({"sha256": (old, new)}, key=centre.name))
