"""A member's status page on results day, against an empty signed-in page on the same server."""

from collections.abc import Iterator
from functools import partial

from django.contrib.auth.models import Group, User
from django.test import Client

from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Notice, Season
from benchmarks import seasons
from benchmarks.load import Visitor, load
from benchmarks.runs import FOUNDATION
from benchmarks.scratch import fresh_process, scratch_site
from benchmarks.table import rates, row
from members.base.roles import Role
from members.models import Member
from tests.processes import Site

CLIENTS, SIGNED_IN = 50, 1000
STATUS, EMPTY = "/me/", "/empty/"


def rows(postgres: str) -> Iterator[str]:
    with scratch_site(postgres) as environment:
        with fresh_process(environment) as process:
            visitors = process.submit(results_day).result()
        environment["DJANGO_SETTINGS_MODULE"] = "benchmarks.settings"
        with Site(environment["DATA_DIR"], **environment) as site:
            _, address = site.serve()
            pages = (partial(load, address + path, visitors, CLIENTS) for path in (STATUS, EMPTY))
            (ours, empty), errors = rates(*pages)
    yield row(
        f"a member's status page, {CLIENTS} clients, {FOUNDATION[0]:,} decisions",
        f"{ours:.0f} a second, {errors} errors",
        f"{empty:.0f} a second, an empty signed-in page",
        f"{ours / empty:.2f} of its throughput",
        "at least 0.5, no errors",
        ours / empty >= 0.5 and not errors,
    )


def results_day() -> list[Visitor]:
    """Publish a season, and sign in members from all over its ranking."""
    seasons.fill(*FOUNDATION)
    publish_run(run=make_run(season=Season.objects.get(), actor=None), actor=None)
    Notice.objects.all().delete()  # or the worker would be writing mail throughout
    group, visitors = Group.objects.get(name=Role.MEMBER), []
    for member in Member.objects.all()[:SIGNED_IN]:
        member.user = User.objects.create_user(f"member:{member.member_number}")
        member.user.groups.add(group)
        member.save()
        client = Client()
        client.force_login(member.user)
        visitors.append((client.cookies["sessionid"].value, member.member_number))
    return visitors
