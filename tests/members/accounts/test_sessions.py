"""The quicker session store and user lookup give what Django's own do."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from members.accounts.backend import AccountBackend
from members.accounts.sessions import SessionStore
from tests import factories as make

pytestmark = pytest.mark.django_db


def values(row):
    return [getattr(row, field.attname) for field in row._meta.concrete_fields]


def test_a_session_of_djangos_own_store_opens_until_it_expires():
    released = db.SessionStore()
    released["name"] = "value"
    released.save()
    assert SessionStore(released.session_key)["name"] == "value"
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    for key in (released.session_key, "unknown" * 4, "\0" * 32):
        store = SessionStore(key)
        assert (store.load(), store.session_key) == ({}, None)


def test_signing_in_replaces_a_session_that_the_browser_had(client):
    make.account(make.member("A"))
    before = client.session.session_key
    client.post("/me/sign-in/", {"member_number": "A", "password": make.PASSWORD})
    assert client.get("/me/").status_code == 200
    assert Session.objects.get().session_key != before


def test_the_user_comes_with_their_member_in_one_query(clerk, django_assert_num_queries):
    expected = User.objects.get(pk=make.account(make.member("A")).pk)
    rows = [values(expected), values(expected.member)]
    with django_assert_num_queries(3):
        user = AccountBackend().get_user(expected.pk)
        assert [values(user.member.user), values(user.member)] == rows
        assert not hasattr(AccountBackend().get_user(clerk.pk), "member")
        assert AccountBackend().get_user(10**6) is None
