from allocation.engine import Inputs
from allocation.models.stored_rules import rules_from_json, rules_to_json
from allocation.results.inputs import digest
from tests.allocation.engine.seasons import demand, rules


def test_a_subsidy_run_keeps_the_digest_that_it_had_before_there_were_two_services():
    assert digest(Inputs(rules(), demand(C1=2))) == (
        "b3c7df9988b6fa495ad9ea6c23d289a766bb3331b6b52f7ef5a3efd53551824b"
    )


def test_stored_rules_keep_their_service():
    for season in (rules(), rules(service="resort")):
        assert rules_from_json(rules_to_json(season)) == season
