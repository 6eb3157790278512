from members.actions.contact import ask_contact_change
from members.actions.foundation import change_foundation
from members.models import AccountMail

ADDRESSES = {
    "member": "/me/account/ /me/account/email/ /me/account/phone/ /me/account/confirm/",
    "director admin": "/admin/foundation/",
    "admin": "/admin/allocation/notice/test/",
}


def build(w, text):
    names = ("name", "name_ar", "address", "address_ar", "signatory", "signatory_ar")
    details = dict.fromkeys(names, text) | {"phone": "+212537213737", "email": "us@example.org"}
    change_foundation(details=details, actor=w.users["director"])
    ask_contact_change(member=w.member, field="email", value="new@example.org", actor=w.member.user)
    AccountMail.objects.filter(kind="confirm").delete()  # the site's mail is all for one address
