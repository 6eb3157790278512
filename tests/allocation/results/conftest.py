import pytest

from tests import factories as make


@pytest.fixture
def season(db):
    """Two subsidies, and four applicants in order."""
    season = make.season(amount=3000)
    make.applicants(season, 4)
    return season
