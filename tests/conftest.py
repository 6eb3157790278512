import os

import pytest
from django.core.management.commands import flush
from django.db import transaction
from django.db.backends.signals import connection_created
from django.test import Client
from django.utils import translation

from members.base.garbage_collection import keep_what_is_loaded
from members.register.foundation import forget_foundation
from members.trail.guard import remove_guard
from tests import clock, factories, frame_stack, plans, template_variables
from tests import world as site

connection_created.connect(plans.watch)
LONGEST = (
    "tests/machine/",
    "tests/browser/",
    "tests/releases/",
    "tests/forms/",
    "tests/test_addresses.py",
)


def pytest_addoption(parser):
    parser.addoption("--scenarios", action="store_true", help="run the long scenarios too")
    parser.addoption("--slow", action="store_true", help="run the slow tests too, on samples")
    parser.addoption("--thorough", action="store_true", help="run every test, and sample nothing")
    parser.addoption("--histories", type=int, help="how many histories the state machine plays")
    parser.addoption("--first-history", type=int, default=0, help="leave out those before it")
    parser.addoption("--soak", type=float, metavar="MINUTES", help="play histories from new seeds")
    parser.addoption("--replay", metavar="HISTORY", help="play one history that a failure printed")


@pytest.fixture
def thorough(request):
    return request.config.getoption("--thorough")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Leave out the slow tests, unless an option asks for them or their file is named."""
    # The longest files go first, so that no process is left alone with one at the end.
    slow_files = {item.path for item in items if is_slow(item)}
    items.sort(key=lambda item: (not item.nodeid.startswith(LONGEST), item.path not in slow_files))
    if not (config.option.slow or config.option.thorough):
        here = config.invocation_params.dir
        named = {(here / argument.partition("::")[0]).resolve() for argument in config.args}
        left_out = {item for item in items if is_slow(item) and item.path not in named}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


def pytest_collection_finish(session):
    keep_what_is_loaded()
    hooks = session.config.hook
    hooks.pytest_runtestloop = frame_stack.in_one_block(hooks.pytest_runtestloop)


def is_slow(item):
    if "chromium" in item.fixturenames:
        return True
    if item.get_closest_marker("scenario") and not item.config.option.scenarios:
        return True
    return any(item.get_closest_marker(name) for name in ("slow", "browser", "services"))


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
def real_time():
    yield
    clock.put_back()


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


@pytest.fixture(autouse=True, scope="session")
def templates_are_watched():
    with pytest.MonkeyPatch.context() as patch:
        template_variables.watch(patch)
        yield


@pytest.fixture(autouse=True)
def no_template_variable_is_undefined():
    yield
    found = template_variables.take_faults()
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


@pytest.fixture(scope="module")
def typed_text():
    """What `world` has in every field that a person can type in."""
    return "Made up"


@pytest.fixture(scope="module")
def built_world(django_db_setup, django_db_blocker, typed_text):
    """Building takes seconds, so it is done once, in a transaction around a file's tests."""
    with django_db_blocker.unblock(), transaction.atomic(), translation.override("en"):
        yield site.build(typed_text)
        transaction.set_rollback(True)


@pytest.fixture
def world(built_world, db):
    return built_world
