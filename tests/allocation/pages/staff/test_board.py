import csv
import io

from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence

PAGE = "/admin/allocation/season/report/"


def test_the_report_gives_two_years_of_both_services(visit, auditor):
    earlier = make.season(2021, subsidies=1, amount=3000)
    first, second, third = make.applicants(earlier, 3)
    make.published(earlier)
    later = make.season(2022, subsidies=2, amount=3500)
    for member in (first, second, third):
        make.request(later, member)
    (week,) = residence(later, [4], price=900)
    guests(later, [[week]], [], category="C2")
    make.published(later)
    make.published(later, "resort")
    reader = visit(auditor)

    page = reader.get(PAGE, {"first": 2022, "last": 2022})
    subsidies, stays = page.context["report"].years
    assert (subsidies.mean_wait, round(subsidies.total.share_served)) == (12, 67)
    assert (stays.total.requests, stays.total.served) == (2, 1)
    assert "25\xa0%" in page.text.partition('id="occupancy"')[2]

    file = reader.get(PAGE, {"first": 2022, "last": 2022, "format": "csv"}).getvalue()
    _titles, *rows = csv.reader(io.StringIO(file.decode("utf-8-sig")))
    figures = {(row[1], row[4]): row[5:] for row in rows if row[1]}
    assert figures["Subsidy", "Requests"] == ["3", "3"]
    assert figures["Subsidy", "Served"] == ["2", "1"]
    assert figures["Subsidy", "Awarded (MAD)"] == ["7000.00", "3000.00"]
    assert figures["Subsidy", "Owed to members (MAD)"] == ["7000.00", "3000.00"]
    assert figures["Resort stay", "Owed by members (MAD)"] == ["900.00", "0.00"]
    assert figures["Resort stay", "Open units"] == ["4", ""]
    assert [row[5] for row in rows if row[4] == "Have never benefited"] == ["0", "1"]

    past = reader.get(PAGE, {"first": 2021, "last": 2021}).context["report"]
    assert [each.never for each in past.never_benefited] == [2, 2]
    assert "before the first year" in reader.get(PAGE, {"first": 2022, "last": 2021}).text


def test_the_register_filters_by_last_benefit(visit, clerk):
    _never, once, twice = (make.member(number) for number in "ABC")
    for member, year in ((once, 2015), (twice, 2015), (twice, 2019)):
        make.benefit(member, year)
    desk = visit(clerk)

    def listed(value):
        page = desk.get("/admin/members/member/", {"last_benefit": value})
        return [member.member_number for member in page.context["cl"].result_list]

    assert [listed(value) for value in ("never", "2015", "2019", "x")] == [["A"], ["B"], ["C"], []]
