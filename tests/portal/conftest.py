import pytest
from django.test import Client

from tests import factories as make


@pytest.fixture
def as_member(db):
    """`as_member(member)` gives a client that is signed in as that member."""

    def sign_in(member):
        member.refresh_from_db()
        client = Client()
        client.force_login(member.user or make.account(member))
        return client

    return sign_in
