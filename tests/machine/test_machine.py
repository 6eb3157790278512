"""Every action, import and export in any order over three seasons, with every rule after each."""

from importlib import import_module
from random import Random

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from members.base.refusal import Refusal
from tests.machine.site import AT_THE_END, RULES, STEPS, Before, Nothing, Site

import_module("tests.machine.steps")
import_module("tests.machine.rules")
pytestmark = [pytest.mark.django_db, pytest.mark.long]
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
        self.favourites = Random(seed).sample(sorted(STEPS), 8)

    @rule(name=st.sampled_from(NAMES), seed=SEEDS)
    def take_a_step(self, name, seed):
        self.site.take(name, Random(seed))

    @rule(seed=SEEDS)
    def take_a_favourite(self, seed):
        """A few steps come often in each history, or two rare ones would seldom meet."""
        random = Random(seed)
        self.site.take(random.choice(self.favourites), random)

    def teardown(self):
        try:
            for check in AT_THE_END if hasattr(self, "site") else ():
                check(self.site)
        finally:
            transaction.set_rollback(True)
            self.transaction.__exit__(None, None, None)


def test_the_rules_hold_after_every_step(request, thorough):
    chosen = settings(
        max_examples=request.config.getoption("--histories") or (10 if thorough else 4),
        stateful_step_count=40,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    run_state_machine_as_test(Machine, settings=chosen)


def test_every_step_gets_to_succeed():
    """A step that is always refused would test nothing. Each is tried until it works once."""
    untried = set(STEPS)
    for seed in range(20):
        with transaction.atomic():
            site = Site(random := Random(seed))
            for _round in range(15):
                for name in random.choices(NAMES, k=4):
                    if works(site, name, random, check=name in untried):
                        untried.discard(name)
                untried -= {name for name in sorted(untried) if works(site, name, random)}
                if not untried:
                    return
            transaction.set_rollback(True)
    assert untried == set()


def works(site, name, random, check=True):
    """As `Site.take`, without the cost of every rule after a step that did nothing."""
    site.before, site.last, site.may_end = Before(), name, set()
    try:
        STEPS[name][0](site, random)
    except (Refusal, Nothing):
        return False
    site.done[name] += 1
    for holds in RULES if check else ():
        holds(site)
    return True
