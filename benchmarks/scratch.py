"""Scratch sites, and fresh processes to measure in."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import get_context
from urllib.parse import urlsplit

import django
import psycopg


@contextmanager
def scratch_database(server: str) -> Iterator[str]:
    """The URL of a new database on the PostgreSQL server that `server` reaches."""
    name = f"subsidies_scratch_{secrets.token_hex(6)}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
    try:
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
    finally:
        with psycopg.connect(server, autocommit=True) as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def scratch_site(postgres: str) -> Iterator[dict[str, str]]:
    """The environment of an empty site."""
    with ExitStack() as stack:
        yield {
            "DATA_DIR": stack.enter_context(tempfile.TemporaryDirectory(prefix="subsidies-bench-")),
            "DATABASE_URL": postgres and stack.enter_context(scratch_database(postgres)),
        }


def fresh_process(site: dict[str, str]) -> ProcessPoolExecutor:
    """One process on that site, with no memory in use from earlier work."""
    return ProcessPoolExecutor(1, get_context("spawn"), _enter, (site,))


def _enter(site: dict[str, str]) -> None:
    os.environ.update(site)
    django.setup()
