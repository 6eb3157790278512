from allocation.actions.publishing import retract_run
from tests import factories as make


def test_an_award_keeps_the_amount_with_which_it_was_given(season):
    first = make.published(season)
    make.command("give_up", 2021, "C1-001")
    retract_run(run=first, reason="Mistyped", actor=None)
    second = make.published(make.edit_season(season, amount=3500))
    assert [award.amount for award in first.awards.all()] == [3000] * 3
    assert [award.amount for award in second.awards.all()] == [3500] * 2
