from datetime import timedelta
from unittest.mock import patch

from django.utils import timezone

from allocation.actions import offers, seasons
from allocation.results.holders import open_offers
from allocation.results.inputs import shares_of
from tests.machine.site import one_of, step
from tests.machine.steps.seasons import unpublished


@step(2)
def make_offers(site, random):
    season = unpublished(random)
    season.offer_days = 5
    seasons.save_season(season=season, shares=shares_of(season), actor=site.director)


@step(2)
def accept(site, random):
    offers.accept_award(award=one_of(random, open_offers()), actor=site.clerk)


@step()
def let_an_offer_lapse(site, random):
    award = one_of(random, open_offers())
    with patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(days=7)):
        offers.note_reached(award=award, way="call", actor=site.clerk)
    site.may_end = set(open_offers().exclude(answer_by=None).values_list("pk", flat=True))
    offers.follow_up_offers()
    offers.follow_up_offers()
