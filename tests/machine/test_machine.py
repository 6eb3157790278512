"""Every action, import and export in any order over three seasons, with every rule after each."""

from collections import Counter
from importlib import import_module
from random import Random

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.machine.site import STEPS, Site

import_module("tests.machine.steps")
import_module("tests.machine.rules")
pytestmark = pytest.mark.django_db
NAMES = [name for name, (_function, weight) in sorted(STEPS.items()) for _ in range(weight)]
SEEDS = st.integers(0, 2**32)


class Machine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.transaction = transaction.atomic()
        self.transaction.__enter__()

    @initialize(seed=SEEDS)
    def first_publication(self, seed):
        self.site = Site(Random(seed))
        self.site.take("run_and_publish", Random(seed))

    @rule(name=st.sampled_from(NAMES), seed=SEEDS)
    def take_a_step(self, name, seed):
        self.site.take(name, Random(seed))

    def teardown(self):
        transaction.set_rollback(True)
        self.transaction.__exit__(None, None, None)


def test_the_rules_hold_after_every_step(request):
    chosen = settings(
        max_examples=request.config.getoption("--histories"),
        stateful_step_count=40,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    run_state_machine_as_test(Machine, settings=chosen)


def test_every_step_gets_to_succeed():
    """A step that is always refused would test nothing."""
    done = Counter()
    for seed in range(12):
        with transaction.atomic():
            site = Site(random := Random(seed))
            for _step in range(80):
                untried = [name for name in NAMES if not (done + site.done)[name]]
                site.take(random.choice(random.choice((untried or NAMES, NAMES))), random)
            done += site.done
            transaction.set_rollback(True)
        if done.keys() == STEPS.keys():
            break
    assert STEPS.keys() - done.keys() == set()
