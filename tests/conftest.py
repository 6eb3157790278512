import os

import pytest
from django.core.management.commands import flush
from django.db.backends.signals import connection_created
from django.test import Client
from django.utils import translation

from members.register.foundation import forget_foundation
from members.trail.guard import remove_guard
from tests import factories, plans

connection_created.connect(plans.watch)


def pytest_addoption(parser):
    parser.addoption("--histories", type=int, help="how many the state machine makes")
    parser.addoption("--thorough", action="store_true", help="sweep what is otherwise sampled")


@pytest.fixture
def thorough(request):
    return request.config.getoption("--thorough")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Long files go first, so that no process is left alone with one at the end."""
    marks = ("browser", "services", "long")
    items.sort(key=lambda item: not any(map(item.get_closest_marker, marks)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything, so there a skip means that something went untested."""
    report = yield
    if report.skipped and os.environ.get("SKIPS_FAIL"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True, scope="session")
def flush_may_empty_the_trail():
    """Transactional tests end with a flush, which the trail's triggers would refuse."""
    original = flush.Command.handle

    def handle(self, **options):
        remove_guard()
        return original(self, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", handle)
        yield


@pytest.fixture(autouse=True)
def english():
    """A request leaves its language active in the thread."""
    translation.activate("en")


@pytest.fixture(autouse=True)
def no_foundation_in_memory():
    """A process keeps it for a minute, which outlasts a test's database."""
    forget_foundation()


@pytest.fixture(autouse=True)
def no_query_grows_with_the_square():
    yield
    found, plans.faults[:] = list(plans.faults), []
    assert not found, "\n".join(found)


@pytest.fixture
def visit(db):
    """`visit(user)` gives a client that is signed in as that user."""

    def sign_in(user):
        client = Client()
        if user:
            client.force_login(user)
        return client

    return sign_in


@pytest.fixture
def clerk(db):
    return factories.staff("clerk")


@pytest.fixture
def director(db):
    return factories.staff("director")


@pytest.fixture
def auditor(db):
    return factories.staff("auditor")
