"""Chromium against a live server. Any script error or content-policy breach fails the test."""

import os
import shutil
import threading

import pytest
from django.db import connection
from playwright.sync_api import sync_playwright

from tests import factories

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def chromium():
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not path:
        pytest.skip("Chromium is not installed")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def new_page(chromium, live_server, transactional_db, client):
    """`new_page(user, language="ar", width=360, java_script_enabled=False)`; relative URLs."""
    contexts, errors = [], []

    def note(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def make(user=None, language="en", width=1280, **options):
        size = {"width": width, "height": 800}
        context = chromium.new_context(
            base_url=live_server.url, locale=language, viewport=size, **options
        )
        contexts.append(context)
        if user:
            client.cookies.clear()
            client.force_login(user)
            session = client.cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        return page

    yield make
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def worker(transactional_db):
    """A thread that does queued jobs while the test clicks."""
    stop = threading.Event()

    def loop():
        while not stop.wait(0.1):
            factories.work()
        connection.close()

    thread = threading.Thread(target=loop)
    thread.start()
    yield
    stop.set()
    thread.join()
