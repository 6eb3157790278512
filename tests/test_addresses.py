"""Every address, as every role and as a visitor, against the table in `world`."""

import re
from copy import deepcopy
from itertools import product
from urllib.parse import urlsplit

import pytest
from django.db import transaction
from django.urls import get_resolver, resolve

from members.models import TrailEntry
from tests import factories as make
from tests import world as site
from tests.pages import whole

SIGN_IN = ("/me/sign-in/?next=", "/admin/login/?next=")
JUNK = ("x", "-1", "9" * 30, "%00", "٣", "0001-01-01", "")
NAMES = """season run member q p o page a b category outcome source year since until number
    season_year member_number actor subject code state after member__category__id__exact"""


def routes(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern)
        yield from (
            routes(pattern.url_patterns, route) if hasattr(pattern, "url_patterns") else [route]
        )


def refused(response):
    return response.status_code in (403, 404) or response.get("Location", "").startswith(SIGN_IN)


def test_the_table_has_every_address(world):
    listed = {resolve(urlsplit(address).path).route for address in site.addresses(world)}
    assert listed == set(routes(get_resolver().url_patterns))


# An administrator may open every page of staff, so that role has the least to be refused.
LIMITED_ROLES = [role for role in site.ALL.split() if role != "admin"]


@pytest.mark.parametrize(
    "role", [*LIMITED_ROLES, pytest.param("admin", marks=pytest.mark.scenario)]
)
def test_who_may(world, visit, role):
    wrong, client = [], visit(world.users[role])
    cookies = deepcopy(client.cookies)
    for address, who in site.addresses(world).items():
        for method in ("get", "post"):
            with transaction.atomic():
                entries = TrailEntry.objects.count()
                client.cookies = deepcopy(cookies)  # an address may have signed it out
                response = getattr(client, method)(address)
                changed = TrailEntry.objects.count() != entries
                transaction.set_rollback(True)
            may = role in who
            # An auditor reads these pages, on which staff also write.
            read_only = (f"appeal/{world.appeal.pk}/", "/arrivals/", f"files/{world.file.pk}/")
            if (role, method) == ("auditor", "post") and address.endswith(read_only):
                may = False
            # A download is put on record, and so is the opening of a document.
            download = "/attachment/" in address or "/documents/open/" in address
            download |= address.endswith(("bundle/", "workbook/", "export/"))
            if response.status_code != 405 and refused(response) == may:
                wrong.append((method, address, response.status_code))
            if changed and not (may and (download or (method == "post" and role != "auditor"))):
                wrong.append((method, address, "changed something"))
            # Such an input drops commas and Arabic digits as they are typed.
            if b'type="number"' in getattr(response, "content", b""):
                wrong.append((method, address, "has a number input"))
            assert "no-store" in response["Cache-Control"]
            assert "default-src 'self'" in response["Content-Security-Policy"]
    assert wrong == []


def test_to_a_desk_a_member_who_moves_office_is_nobody_at_every_address(world, visit):
    client, own = visit(world.users["desk"]), f"/admin/members/member/{world.member.pk}/page/"
    addresses = [each for each in site.addresses(world) if each.startswith(own)]
    assert len(addresses) > 25
    assert client.get(own).status_code == 200
    make.edit(world.member, office="Elsewhere")
    entries = TrailEntry.objects.count()

    def answer(method, address):
        response = method(address)
        page = re.sub(r'/member/\d+/|value="[\w-]{32,}"', "", response.text)
        return response.status_code, page

    for address in addresses:
        nobody = address.replace(own, "/admin/members/member/999999/page/")
        assert client.get(address).status_code == 404, address
        for method in (client.get, client.post):
            assert answer(method, address) == answer(method, nobody), address
    assert TrailEntry.objects.count() == entries


@pytest.mark.slow
def test_no_query_string_breaks_a_page(world, visit, thorough):
    clients = {role: visit(world.users[role]) for role in ("admin", "member")}
    for address, who in list(site.addresses(world).items())[:: 1 if thorough else 4]:
        if address.endswith(("bundle/", "workbook/", "export/")):
            continue
        client = clients["member" if "member" in who else "admin"]
        path, _mark, query = address.partition("?")
        # A list stops at the first name that it refuses, so there each name goes alone.
        page = client.get(address).context if site.is_list(address) else {}
        groups = [[name] for name in read_by(page["cl"])] if "cl" in page else [NAMES.split()]
        for group, junk in product(groups, JUNK):
            extra = "&".join(f"{name}={junk}" for name in group)
            assert client.get(f"{path}?{query}&{extra}").status_code < 500, (address, extra)


def read_by(listing):
    """A list's own names and filters, those of its records' fields, and one that nothing knows."""
    fields = {field.name for field in listing.opts.get_fields()}
    filters = {name for spec in listing.filter_specs for name in spec.expected_parameters()}
    own = {"q", "p", "o", "season", "run", "service", "unknown"}
    return sorted(own | filters | fields.intersection(NAMES.split()))


def test_a_form_without_its_token_is_refused(world, client):
    client.force_login(world.users["director"])
    client.handler.enforce_csrf_checks = True
    status, _location, _body = whole(client.post(f"{site.RUNS}{world.draft.pk}/discard/"))
    world.draft.refresh_from_db()
    assert (status, world.draft.status) == (403, "draft")
