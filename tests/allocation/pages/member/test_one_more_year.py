"""What the page says of one more year of waiting, against the solver's own answer."""

from collections import Counter
from dataclasses import replace

import pytest
from django.db import transaction

from allocation import engine
from allocation.results.comparison import compare
from allocation.results.inputs import frozen_inputs
from allocation.wording import reasons
from tests import factories as make
from tests.allocation.engine.seasons import random_inputs, winners

SEEDS = [*range(72), *range(74, 150, 3)]  # every third seed is under `merit`, the hardest rule


def selected_after_a_year(inputs, number):
    entries = tuple(
        replace(e, last_benefit_year=(e.last_benefit_year or e.employment_date.year) - 1)
        if e.member_number == number
        else e
        for e in inputs.entries
    )
    result = engine.allocate(replace(inputs, entries=entries))
    assert result.sound
    return number in winners(result)


@pytest.mark.slow
@pytest.mark.django_db
def test_the_sentence_agrees_with_the_engine():
    seen = Counter()
    for seed in SEEDS:
        with transaction.atomic():
            run = make.published_from(random_inputs(seed))
            inputs, asked = frozen_inputs(run), Counter()
            for decision in run.decisions.filter(rank__isnull=False).order_by("position"):
                found = compare(decision)
                assert reasons.separation(decision, found), seed
                asked[decision.category] += decision.outcome == "waiting"
                if decision.outcome != "waiting" or asked[decision.category] > 3:
                    continue
                enough = selected_after_a_year(inputs, decision.member_number)
                said = reasons.one_more_year(decision, found)
                assert ("would have been enough" in said) == enough, (seed, decision)
                seen[run.rules.scoring, run.rules.surplus, enough] += 1
                seen["elsewhere", enough] += bool(found and found.elsewhere)
                seen["pins", enough] += bool(inputs.pins)
            transaction.set_rollback(True)
    # Both answers under each scheme and rule, with pins, and for a seat in another category.
    assert len(+seen) == 2 * (6 + 2), seen
