from datetime import date, timedelta

import pytest

from allocation.actions.runs import make_run
from allocation.audit.late_edits import late_edits, undone
from allocation.results.inputs import current_entry, frozen_inputs
from tests import factories as make

pytestmark = pytest.mark.django_db


def test_undoing_late_edits_gives_the_entry_as_it_was_at_the_closing(time_machine):
    season = make.open_season(subsidies=1)
    (member,) = make.applicants(season, 1)
    make.benefit(member, 2012)
    time_machine.move_to(season.closes + timedelta(days=1))
    at_the_closing = current_entry(season, member)
    make.edit(member, birth_date=date(1961, 2, 3), employment_date=date(1991, 4, 5), children=7)
    number = member.member_number
    rows = f"{number},2018,resort\n{number},{season.year},resort"
    make.imported("benefits", f"member_number,year,service\n{rows}")
    run = make_run(season=season, actor=None)
    (entry,) = frozen_inputs(run).entries
    assert (entry.last_benefit_year, entry.benefited_this_year, entry.children) == (2018, True, 7)
    assert undone(run, [entry], late_edits(run)) == [at_the_closing]
