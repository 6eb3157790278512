from members.models import Member
from tests import factories as make


def test_a_dash_is_no_value_for_a_fact_of_any_kind(db):
    make.member("1")
    facts = "income,Income,number,\nwidow,Widow,yes_no,\nblood,Blood,choice,A|B"
    make.imported("facts", f"code,name,kind,values\n{facts}")
    make.imported("members", "member_number,income,widow,blood\n1,-,-,-")
    assert Member.objects.get().facts == {}
