"""HR's file does not know that a member changed their address."""

from members.actions.contact import ask_contact_change, code_of, confirm_contact_change
from members.models import ContactChange, Member
from tests import factories as make
from tests.members.spreadsheets.sheets import members


def test_a_member_s_own_address_gives_way_only_to_a_new_one(files):
    files.load("members", members({"email": "old@example.org"}, {"email": "two@example.org"}))
    member = Member.objects.get(member_number="M1")
    own = {"member": member, "actor": make.account(member)}
    ask_contact_change(field="email", value="own@example.org", **own)
    confirm_contact_change(code=code_of(ContactChange.objects.get()), **own)

    for stale in ("Old@example.org", ""):
        files.load("members", members({"email": stale}, {"email": stale}))
        assert files.told.count("has since changed this to own@example.org") == 1
        assert files.column("members", "email") == ["own@example.org", stale]

    files.load("members", members({"email": "new@example.org"}))
    assert "This replaces own@example.org, which the member gave" in files.told
    assert files.column("members", "email")[0] == "new@example.org"
