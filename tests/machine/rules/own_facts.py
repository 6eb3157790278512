from members.models import Member, OwnFact
from tests.machine.site import holds


@holds
def a_member_has_only_values_that_the_register_defines(site):
    known = OwnFact.objects.in_bulk(field_name="code")
    for number, facts in Member.everyone.values_list("member_number", "facts"):
        for code, value in facts.items():
            assert code in known and known[code].allows(value), (number, code, value)
