"""The season that an address names."""

from django.shortcuts import get_object_or_404

from allocation.models import Season
from members.base.season_keys import SeasonKey


def season_or_404(key: SeasonKey) -> Season:
    return get_object_or_404(Season.objects.with_key(key))
