"""Every address of the members' site, for whoever should learn nothing from it."""

import re
from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from allocation.actions.appeals import send_appeal
from allocation.actions.pins import add_pin
from allocation.actions.requests import exclude_request
from allocation.actions.runs import discard_run, make_run
from allocation.models import Appeal, Award, Request
from allocation.pages.member.urls import urlpatterns
from tests import factories as make
from tests.pages import whole

pytestmark = pytest.mark.django_db

# A centre and its photos are the same for every member, so their addresses may hold an id.
CENTRES = [each for each in urlpatterns if re.match(r"centres/.*<int:pk>", str(each.pattern))]
PERSONAL = [each for each in urlpatterns if each not in CENTRES]


def addresses(*years):
    found = set()
    for pattern in PERSONAL:
        for year in years:
            for fact in Appeal.Fact.values:
                values = {"year": year, "fact": fact}
                kwargs = {name: values[name] for name in pattern.pattern.converters}
                found.add(reverse(f"portal:{pattern.name}", kwargs=kwargs))
    return sorted(found)


def test_an_address_holds_a_year_and_a_fact_and_never_an_id():
    assert {name for p in PERSONAL for name in p.pattern.converters} == {"year", "fact"}


def test_only_the_letter_check_opens_without_a_members_sign_in(client, clerk):
    private = [address for address in addresses(2021) if address != "/me/check/"]
    private.remove("/me/centres/")  # Anyone who is signed in may browse the centres.
    centres = [reverse(f"portal:{each.name}", args=[1]) for each in CENTRES]
    centres.append("/me/centres/")
    assert all(client.get(address).url.startswith("/me/sign-in/") for address in private + centres)
    assert client.get("/me/check/").status_code == 200
    client.force_login(clerk)
    assert {client.get(address).status_code for address in private} == {403}


def test_no_address_shows_or_changes_anyone_elses_data(as_member):
    past, now = make.season(subsidies=1), make.open_season()
    facts = {"birth_date": date(1953, 3, 27), "employment_date": date(1987, 11, 23)}
    other = make.member("SECRET-7", name="Zoubida Secret", email="secret@example.org", **facts)
    member = make.member("1")
    for season in (past, now):
        make.request(season, other), make.request(season, member)
    make.published(past)
    theirs = {"member": other, "actor": make.account(other)}
    appeal = send_appeal(season=past, fact="other", value="", message="My secret", **theirs)
    # A year counts only as a whole word, since a receipt's random hashes can hold any four digits.
    secrets = ["secret", r"\b1953\b", r"\b1987\b", re.escape(other.decisions.get().score)]
    pointers = {"member": other.pk, "member_number": "SECRET-7", "id": appeal.pk, "pk": other.pk}
    pointers |= {"award": Award.objects.get().pk, "service": "resort", "message": "Hello"}
    client, before = as_member(member), list(Request.objects.filter(member=other).values())
    for address in addresses(past.year, now.year):
        for page in (client.get(address, follow=True), client.post(address, pointers, follow=True)):
            shown = whole(page)[2].lower().replace('value="secret-7"', "")  # as it was typed
            assert not [secret for secret in secrets if re.search(secret, shown)], address
        if "appl" not in address and "facts" not in address:  # their points move with the clock
            pointed = whole(client.get(address, {"member": other.pk}, follow=True))[2]
            plain = whole(client.get(address, follow=True))[2]
            assert pointed.partition("<main")[2] == plain.partition("<main")[2], address
    assert list(Request.objects.filter(member=other).values()) == before
    assert (Award.objects.get().status, other.appeals.count()) == ("held", 1)


@pytest.mark.parametrize("is_open", [True, False])
def test_drafts_pins_and_exclusions_leave_no_trace_on_any_page(as_member, is_open):
    closes = timezone.now() + timedelta(days=1 if is_open else -1)
    season = make.open_season(subsidies=2, closes=closes)
    members = make.applicants(season, 4)
    clients = [as_member(member) for member in members]

    def everything():
        pages = addresses(season.year)
        return [whole(client.get(page, follow=True)) for client in clients for page in pages]

    before = everything()
    add_pin(season=season, member=members[3], reason="Board", actor=None)
    exclude_request(request=members[1].requests.get(), reason="Under review", actor=None)
    discard_run(run=make_run(season=season, actor=None), actor=None)
    make_run(season=season, actor=None)
    assert everything() == before


@pytest.mark.parametrize("year", [0, 1999, 10**30])
def test_a_season_that_does_not_exist_is_not_found(as_member, year):
    client = as_member(make.member("1"))
    pages = [address for address in addresses(year) if str(year) in address]
    assert {client.get(page).status_code for page in pages} == {404}
