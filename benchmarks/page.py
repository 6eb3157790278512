"""A member's status page on results day, against the password hash alone."""

from collections.abc import Iterator
from functools import partial

from django.contrib.auth.models import Group, User
from django.test import Client

from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.models import Notice, Season
from benchmarks import seasons
from benchmarks.hash_rate import against_the_hash
from benchmarks.load import Visitor, load
from benchmarks.runs import FOUNDATION
from benchmarks.scratch import fresh_process, scratch_site
from members.base.roles import Role
from members.models import Member
from tests.processes import Site

CLIENTS, SIGNED_IN = 50, 1000


def rows(postgres: str) -> Iterator[str]:
    with scratch_site(postgres) as environment:
        with fresh_process(environment) as process:
            visitors = process.submit(results_day).result()
        with Site(environment["DATA_DIR"], **environment) as site:
            _, address = site.serve()
            reading = against_the_hash(partial(load, f"{address}/me/", visitors, CLIENTS))
    what = f"the status page, signed in, {CLIENTS} clients, {FOUNDATION[0]:,} decisions"
    yield reading.as_row(what, 3)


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
