import pytest

from tests import factories as make
from tests.allocation.actions.money.accounts import rib


@pytest.fixture
def season(db):
    """Three subsidies, and five applicants in order, each with a bank account."""
    season = make.season(subsidies=3, amount=3000)
    for index, member in enumerate(make.applicants(season, 5, email="m@example.org"), 1):
        make.edit(member, rib=rib(index), language="en")
    return season


@pytest.fixture
def run(season):
    return make.published(season)


@pytest.fixture
def accountant(db):
    return make.staff("accountant")
