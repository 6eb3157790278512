from contextlib import suppress
from dataclasses import replace
from random import Random

from allocation.engine import Refused
from allocation.engine.budget import most_affordable
from allocation.engine.criteria import parse_criteria
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from tests.allocation.engine.criteria.examples import WAITED
from tests.allocation.engine.seasons import random_inputs

AMOUNT = [{"name": "Base", "fixed": 1}, {"name": "Children", "fact": "children", "each": 4}]


def test_the_largest_number_that_fits_is_the_one_found_by_trying_each():
    criteria, tried = parse_criteria({"levels": [[WAITED]], "amount": AMOUNT}), 0
    for seed in range(90):
        inputs = random_inputs(seed)
        inputs = replace(inputs, rules=replace(inputs.rules, criteria=criteria))
        field, budget, fitting = draw_up(inputs), 100 * Random(seed).randrange(70), []
        for subsidies in range(len(field.ranked) + 1):
            with suppress(Refused):
                other = draw_up(replace(inputs, rules=replace(inputs.rules, subsidies=subsidies)))
                if sum(100 + 400 * entry.children for entry in forecast(other)) <= budget:
                    fitting.append(subsidies)
        assert most_affordable(field, budget) == max(fitting, default=None), seed
        tried += bool(fitting)
    assert tried > 60
