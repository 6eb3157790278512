import pytest

from allocation.actions.money.batches import make_batch
from tests import factories as make
from tests.allocation.actions.money.accounts import rib


@pytest.fixture
def season(db):
    """Two subsidies, and five applicants in order, each with a bank account."""
    season = make.season(subsidies=2, amount=3000)
    for index, member in enumerate(make.applicants(season, 5), 1):
        make.edit(member, rib=rib(index))
    make.member("OUT")
    return season


@pytest.fixture
def paid(season):
    make.published(season)
    make_batch(season=season, actor=None)
    return season
