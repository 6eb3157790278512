"""A refusal says what to write instead, and a doubtful cell loses nothing."""

import pytest

from members.base.refusal import Refusal
from tests import factories as make


def test_an_unreadable_time_is_refused_with_an_example(db):
    make.season()
    make.member("1")
    with pytest.raises(Refusal, match="Write it like 2021-05-24 16:30:00"):
        make.imported("requests", "member_number,service,submitted_at\n1,subsidy,soon", 2021)


def test_a_value_that_a_fact_does_not_allow_is_refused_with_those_that_it_does(db):
    make.imported("facts", "code,name,kind,values\nblood,Blood,choice,A|B")
    with pytest.raises(Refusal, match="Blood: Write one of: A, B"):
        make.member("1", facts={"blood": "Z"})


def test_an_older_last_benefit_leaves_the_history_as_it_is(db):
    member = make.member("1")
    for year in (2015, 2019):
        make.benefit(member, year)
    make.imported("members", "member_number,last_benefit_year\n1,2015")
    assert sorted(member.benefits.values_list("year", flat=True)) == [2015, 2019]
