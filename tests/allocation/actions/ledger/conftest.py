import pytest

from tests import factories as make


@pytest.fixture
def season(db):
    """Two subsidies, and five applicants in order: C1-001 to C1-005."""
    season = make.season(amount=3000)
    make.applicants(season, 5, email="member@example.org")
    return season


@pytest.fixture
def run(season):
    return make.published(season)
