import pytest

from tests import factories as make


@pytest.fixture
def as_member(visit):
    """`as_member(member)` gives a client that is signed in as that member."""

    def sign_in(member):
        member.refresh_from_db()
        return visit(member.user or make.account(member))

    return sign_in
