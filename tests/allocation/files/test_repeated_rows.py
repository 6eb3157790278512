"""A file that says one thing twice."""

import pytest

from members.base.refusal import Refusal
from members.models import Benefit
from tests import factories as make

REQUESTS = "member_number,service,submitted_at\n1,subsidy,2021-05-02 10:00\n"
WEEK = "Agadir,Studio,4,2021-07-03,7"


@pytest.fixture(autouse=True)
def season(db):
    make.member("1")
    return make.season()


@pytest.mark.parametrize(
    ("kind", "year", "content", "cause"),
    [
        ("categories", None, "code,name\nX,One\nX,Two", "Category X is in the file twice"),
        (
            "facts",
            None,
            "code,name,kind\nscale,Scale,number\nscale,Grade,number",
            "The fact scale is in the file twice",
        ),
        (
            "benefits",
            None,
            "member_number,year,service\n1,2019,subsidy\n1,2019,subsidy",
            "Member 1 is in the file twice",
        ),
        (
            "requests",
            2021,
            f"{REQUESTS}1,subsidy,2021-05-03 10:00",
            "Member 1 is in the file twice",
        ),
        (
            "requests",
            2021,
            f"{REQUESTS}1,resort,2021-05-03 10:00",
            "Member 1 asks for both services",
        ),
        (
            "residences",
            2021,
            f"centre,type,beds,arrival,nights,units\n{WEEK},1\n{WEEK},2",
            "This week is in the file twice",
        ),
    ],
)
def test_it_is_refused_with_both_rows_named(kind, year, content, cause):
    with pytest.raises(Refusal, match=f"{cause}: rows 2 and 3"):
        make.imported(kind, content, year)


def test_two_stays_in_a_year_are_one_benefit():
    make.imported("benefits", "member_number,date of the stay\n1,2019-07-06\n1,2019-08-03")
    assert list(Benefit.objects.values_list("year", "service")) == [(2019, "resort")]
