"""What the seals have against today's records, as the check of the records lists it."""

from collections.abc import Iterator

from django.utils import translation
from django.utils.translation import gettext as _

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.audit.seals import differences as seals
from allocation.models import Season
from allocation.models.seal import sha256
from allocation.results.breaches import Breach


def differences() -> Iterator[Breach]:
    for season in Season.objects.order_by("year"):
        # The key comes from the English words, so that an explanation holds in any language.
        with translation.override("en"):
            english = list(_in_words(season))
        for key, text in zip(english, _in_words(season) if english else (), strict=False):
            yield Breach(f"seal {sha256(key)}", season.year, text)


def _in_words(season: Season) -> Iterator[str]:
    yield from seals.differences(season)
    for run in season.runs.filter(seal=None, published_at__isnull=False):  # from before seals
        if fingerprint_of(data_files(run)) != run.fingerprint:
            yield f"{run}: {_('The run no longer gives the fingerprint that was published.')}"
