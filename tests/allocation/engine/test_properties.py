from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from allocation.engine import allocate
from allocation.engine.field import draw_up
from tests.allocation.engine.paper_model import solve_paper_model
from tests.allocation.engine.seasons import random_inputs, winners

seeds = pytest.mark.parametrize("seed", range(48))


@seeds
def test_the_program_selects_as_the_papers_model_does(seed):
    inputs = random_inputs(seed)
    result = allocate(inputs)
    assert result.sound
    assert winners(result) == solve_paper_model(inputs)


@seeds
def test_shuffling_rows_changes_nothing(seed):
    inputs, random = random_inputs(seed), Random(seed)
    shuffled = replace(
        inputs,
        entries=tuple(random.sample(inputs.entries, len(inputs.entries))),
        pins=inputs.pins[::-1],
    )
    assert allocate(shuffled).verdicts == allocate(inputs).verdicts


@seeds
def test_no_subsidy_is_unused_while_someone_waits(seed):
    inputs = random_inputs(seed + 100)
    result = allocate(inputs)
    eligible = sum(v.outcome != "ineligible" for v in result.verdicts)
    assert len(winners(result)) == min(inputs.rules.subsidies, eligible)


@seeds
def test_a_better_fact_never_lowers_a_rank(seed):
    inputs = random_inputs(seed + 200)

    def order(entries):
        ranked = draw_up(replace(inputs, entries=tuple(entries))).ranked
        return [entry.member_number for entry, _ in ranked]

    before = order(inputs.entries)
    for entry in (e for e in inputs.entries if e.member_number in before):
        for better in (
            {"last_benefit_year": (entry.last_benefit_year or 2015) - 1},
            {"marital_status": "married"},
            {"children": entry.children + 1},
            {"birth_date": entry.birth_date - timedelta(days=400)},
            {"employment_date": entry.employment_date - timedelta(days=400)},
            {"submitted_at": max(inputs.rules.opens, entry.submitted_at - 30)},
        ):
            after = order(replace(e, **better) if e is entry else e for e in inputs.entries)
            assert after.index(entry.member_number) <= before.index(entry.member_number)
