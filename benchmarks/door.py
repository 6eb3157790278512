"""The rush when requests open: members arrive, sign in, and read their status or apply."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from io import BytesIO
from itertools import chain, cycle
from pathlib import Path
from random import Random

from django.contrib.auth.hashers import check_password, make_password
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from allocation.management.demo.people import Person, people
from allocation.models import Request
from benchmarks.phones import Phone, Rush, Visit, after, rush
from benchmarks.scratch import fresh_process, scratch_site
from benchmarks.table import rates, row
from members.base import bulk
from members.base.roles import Role
from members.base.text import search_key
from members.models import Category, Member
from members.spreadsheets.formats.writing import write_table
from members.trail.chain import exclusive
from tests import factories
from tests.faults.staged import StagedSite

CLIENTS, MEMBERS = 50, 35_000
SIGN_IN = "/me/sign-in/"
AS_SHIPPED = {"JOB_HEARTBEAT_SECONDS": "", "JOB_STALE_SECONDS": "", "SECRET_KEY": ""}


def rows(postgres: str) -> Iterator[str]:
    with scratch_site(postgres) as environment, fresh_process(environment) as process:
        folder = Path(environment["DATA_DIR"])
        with StagedSite(folder, **environment | AS_SHIPPED) as site:
            site.session, numbers = process.submit(opening_day).result()
            _, site.address = site.serve()
            yield from _door_rows(site, numbers)
            turns, served = iter(numbers), list[str]()

            def applying(seconds: int) -> tuple[float, int]:
                done = rush(site.address, _apply, turns, CLIENTS, after(seconds))
                served.extend(done.served)
                return done.rate, done.failed

            (quiet, hashes), failed = rates(applying, _hashes_a_second)
            busy = _applying_during_an_import(site, turns)
        stored = process.submit(applicants).result()
    lost = busy.failed + failed + len({*busy.served, *served} - stored)
    yield _against_the_hash("arrive, sign in, apply", quiet, hashes, 0.4)
    yield row(
        f"arrive, sign in, apply, {CLIENTS} clients, while staff import {MEMBERS:,} members",
        f"{busy.rate:.1f} a second, {lost} lost",
        f"{quiet:.1f} a second, with no import",
        f"{busy.rate / quiet:.2f} of its rate",
        "at least 0.5, none lost",
        busy.rate / quiet >= 0.5 and not lost,
    )


def _door_rows(site: StagedSite, numbers: list[str]) -> Iterator[str]:
    turns = cycle(numbers)

    def load(visit: Visit, seconds: int) -> tuple[float, int]:
        done = rush(site.address, visit, turns, CLIENTS, after(seconds))
        return done.rate, done.failed

    loads = (partial(load, _read_status), partial(load, _arrive), _hashes_a_second)
    (ours, page, hashes), errors = rates(*loads)
    yield row("the password hash alone, on every core", f"{hashes:.1f} a second", "", "")
    yield _against_the_hash("arrive, sign in, read the status", ours, hashes, 0.6)
    yield row(
        f"arrive, sign in, read the status, {CLIENTS} clients",
        f"{ours:.1f} a second, {errors} errors",
        f"{page:.0f} a second, the sign-in page alone",
        f"{page / ours:.1f} times the cost",
        "at most 10, no errors",
        page / ours <= 10 and not errors,
    )


def _against_the_hash(what: str, rate: float, hashes: float, target: float) -> str:
    return row(
        f"{what}, {CLIENTS} clients",
        f"{rate:.1f} a second",
        f"{hashes:.1f} a second, the hash alone",
        f"{rate / hashes:.2f} of its rate",
        f"at least {target}",
        rate / hashes >= target,
    )


def _hashes_a_second(seconds: int) -> tuple[float, int]:
    """The rate and the errors of checking passwords. Argon2 lets threads use every core."""
    hashed, cores = make_password(factories.PASSWORD), os.cpu_count() or 1

    def check_until_over(_core: int) -> list[bool]:
        answers = []
        while not over():
            answers.append(check_password(factories.PASSWORD, hashed))
        return answers

    started, over = time.perf_counter(), after(seconds)
    with ThreadPoolExecutor(cores) as pool:
        answers = list(chain.from_iterable(pool.map(check_until_over, range(cores))))
    return len(answers) / (time.perf_counter() - started), answers.count(False)


def _applying_during_an_import(site: StagedSite, numbers: Iterator[str]) -> Rush:
    """From the upload until the last row is saved."""
    file, register = BytesIO(), _register()
    changed = ((*p._replace(children=p.children + 1), code) for p, code in register)
    write_table(file, (*Person._fields, "category"), changed, "csv")

    def staff_import() -> str:
        digest = site.upload(file.getvalue())
        return site.outcome(site.press("/admin/files/upload/1/", digest=digest))

    with ThreadPoolExecutor(1) as staff:
        importing = staff.submit(staff_import)
        busy = rush(site.address, _apply, numbers, CLIENTS, importing.done)
    if importing.result() != "done":
        raise RuntimeError("The import failed.")
    return busy


def _arrive(phone: Phone, number: str) -> bool:
    return 'name="password"' in phone.open(SIGN_IN)


def _read_status(phone: Phone, number: str) -> bool:
    phone.open(SIGN_IN)
    return number in phone.send(SIGN_IN, member_number=number, password=factories.PASSWORD)


def _apply(phone: Phone, number: str) -> bool:
    form = f"/me/{timezone.now().year}/apply/"
    if not _read_status(phone, number):
        return False
    phone.open(form)
    return 'data-state="received"' in phone.send(form, service="subsidy")


def _register() -> list[tuple[Person, str]]:
    made_up = enumerate(people(MEMBERS, Random(MEMBERS)))
    return [(person._replace(active=True), f"C{index % 4 + 1}") for index, person in made_up]


def opening_day() -> tuple[str, list[str]]:
    """An open season, and a password for everyone. Gives a director's session and the numbers."""
    call_command("migrate", verbosity=0)
    factories.open_season()
    categories, register = dict(Category.objects.values_list("code", "pk")), _register()
    hashed, group = make_password(factories.PASSWORD), Group.objects.get(name=Role.MEMBER)
    with exclusive():
        users = User.objects.bulk_create(
            User(username=f"member:{p.member_number}", password=hashed) for p, _code in register
        )
        bulk.insert(User.groups.through, ("user", "group"), ((u.pk, group.pk) for u in users))
        members = (
            (*p, categories[code], search_key(p.member_number, p.name), user.pk)
            for (p, code), user in zip(register, users, strict=True)
        )
        bulk.insert(Member, (*Person._fields, "category", "search_key", "user"), members)
    client = Client()
    client.force_login(factories.staff("director"))
    return client.cookies["sessionid"].value, [p.member_number for p, _code in register]


def applicants() -> set[str]:
    return set(Request.objects.values_list("member__member_number", flat=True))
