from members.actions.contact import ask_contact_change, code_of, confirm_contact_change
from members.models import ContactChange, Member
from tests.machine.site import one_of, step


@step()
def ask_to_change_an_address(site, random):
    member = one_of(random, Member.objects.exclude(user=None))
    field, value = random.choice((("email", "new@example.org"), ("phone", "+212612345678")))
    ask_contact_change(member=member, field=field, value=value, actor=member.user)


@step()
def confirm_a_new_address(site, random):
    change = one_of(random, ContactChange.objects.all())
    confirm_contact_change(member=change.member, code=code_of(change), actor=change.member.user)
