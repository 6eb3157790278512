import os
from contextlib import ExitStack

import pytest

from benchmarks.scratch import scratch_database
from tests.faults.services import Postgres, Redis
from tests.faults.staged import StagedSite


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server.url


@pytest.fixture
def redis(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def new_site(tmp_path):
    """A site with a closed season, on the suite's kind of database unless a server is named."""
    with ExitStack() as stack:

        def make(server=None, **environment):
            if server := server or os.environ.get("TEST_DATABASE_URL"):
                environment["DATABASE_URL"] = stack.enter_context(scratch_database(server))
            return stack.enter_context(StagedSite(tmp_path, **environment)).filled()

        yield make
