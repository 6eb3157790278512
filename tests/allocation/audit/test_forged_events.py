"""A server that lies about what followed publication. P000001 and P000002 hold the awards."""

import ast
import json
import sys
from pathlib import Path

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.money.batches import make_batch
from allocation.audit import verify
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import failures, faults_of, unpacked, write_events

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
WEEK, OTHER = "Agadir | Studio | 2021-07-03", "Agadir | Studio | 2021-07-10"


def event(kind, place=None, **facts):
    member = {"member": f"P00000{place}"} if place else {}
    return {"entry": 999, "day": "2021-06-02", "event": kind, **member, **facts}


def paid(place, payment="8", amount="3000.00", batch=None):
    state = {"status": "paid", "due_back": False}
    return event("paid", place, payment=payment, amount=amount, batch=batch, **state)


def marked(payment, **changes):
    return event("payment", payment=payment, changes=changes)


def appeal(place, fact, given, **facts):
    return {**event("appeal", place, fact=fact, facts=facts), "place": given}


LEFT, FINAL = event("ended", 1, how="given_up"), event("final", value=True)
ACCEPTED = event("accepted", 1)
AWAY = event("standing", 1, inactive=True, already_benefited=False)
OF_SUBSIDIES = {
    "P000003 was owed subsidy 1": [LEFT, event("promoted", 5, number=1)],
    "P000003 was given subsidy 3, but nobody was owed": [event("promoted", 3, number=3)],
    "P000003 was given subsidy 1, but nobody": [FINAL, LEFT, event("promoted", 3, number=1)],
    "P000003 was owed subsidy 3": [event("added", count=1), event("promoted", 4, number=3)],
    "P000003 is owed an award that is free": [LEFT],
    "P000003 was passed over as inactive": [event("passed", 3, reason="inactive")],
    "P000004 holds no award": [event("ended", 4, how="revoked")],
    "P000005 holds no award": [event("accepted", 5)],
    "P000009 has no request": [event("promoted", 9, number=1)],
    "the offer could not lapse": [ACCEPTED, event("ended", 1, how="lapsed")],
    "no subsidies could be added": [FINAL, event("added", count=1)],
    "the season was final": [FINAL, event("retracted")],
    "given the place 1, but earned 3": [appeal(5, "children", 1, children="3")],
    "but employment_date changed": [appeal(5, "children", 1, employment_date="1990-01-01")],
    "the amount was sealed as 3000.00": [event("amount", amount="9000.00")],
    "P000003 holds no award": [paid(3)],
    "P000001 has not accepted": [paid(1)],
    "is on hold": [ACCEPTED, AWAY, paid(1)],
    "payment of 3000.01, but 3000.00 was left": [ACCEPTED, paid(1, amount="3000.01")],
    "payment of 2000.00, but 3000.00 was left": [ACCEPTED, paid(1, amount="2000.00", batch=1)],
    "payment of 3000.00, but 0.00 was left": [ACCEPTED, paid(1), paid(1, "9")],
    "refund of 1.00, but only 0.00": [ACCEPTED, paid(1), paid(1, "9", "-1.00")],
    "refund of 2000.01, but only 2000.00": [
        *(ACCEPTED, paid(1), LEFT),
        *(paid(1, "9", "-1000.00"), paid(1, "10", "-2000.01")),
    ],
    "let off 3000.01, but only 3000.00": [
        *(ACCEPTED, paid(1), LEFT),
        paid(1, "9", "3000.01") | {"status": "written_off"},
    ],
    "the amount paid to P000001 was changed": [ACCEPTED, paid(1), marked("8", amount="1.00")],
    "batch 1 has no seal": [ACCEPTED, paid(1, batch=1)],
    "merged away while holding": [event("merged", 1, into="P000005")],
    "there is no such event": [event("favoured", 5)],
}
OF_STAYS = {
    f"P000003 was owed {WEEK}": [LEFT, event("promoted", 5, week=WEEK)],
    "nobody was owed a week": [event("promoted", 3, week=WEEK)],
    f"P000003 was given {OTHER}": [LEFT, event("promoted", 3, week=OTHER)],
    "which P000003 was owed": [LEFT, event("booked", 5, week=WEEK)],
    "which had no free unit": [event("booked", 5, week=WEEK)],
    "P000001 was not waiting": [event("booked", 1, week=OTHER)],
    "though it still fitted": [event("ended", 2, how="cancelled")],
    "P000002 had a later turn": [
        event("units", week=WEEK, change=-1),
        event("ended", 1, how="cancelled"),
    ],
    "P000003 is owed an award": [event("units", week=WEEK, change=1)],
    "given the place 1, but earned 5": [appeal(5, "children", 1, children="3")],
    "P000004 holds no award": [event("wants_better", 4, value=True)],
    "P000001 has a payment of 3000.00, but 0.00 was left": [ACCEPTED, paid(1)],
    "its prices cannot change": [event("week", week=WEEK, prices={"*": "1.00"})],
}


@pytest.mark.parametrize(("service", "cases"), [("subsidy", OF_SUBSIDIES), ("resort", OF_STAYS)])
def test_each_forged_event_is_named(service, cases):
    season = make.season(amount=3000, offer_days=5)
    weeks = inventory.residence(season, [2, 1])
    if service == "resort":
        inventory.guests(season, *[[weeks[:1]]] * 5)
    else:
        make.applicants(season, 5)
    with unpacked(make.published(season, service)) as folder:
        assert failures(verify.checks(folder, "")) == []
        for words, events in cases.items():
            write_events(folder, events)
            assert words in "\n".join(failures(verify.checks(folder, "")))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"amount": "1.00"}, "of batch 1 was sealed for 3000.00"),
        ({"member": "P000001"}, "of batch 1 was sealed for P000003"),
        ({"payment": "77"}, "P000003 is not under the seal of batch 1"),
    ],
)
def test_a_payment_is_held_to_its_batchs_seal(change, words):
    season = make.season(amount=3000)
    members = make.applicants(season, 3)
    make.edit(members[2], rib=rib(3))
    run = make.published(season)
    give_up_award(award=run.awards.get(member=members[1]), actor=None)
    make_batch(season=season, actor=None)
    assert faults_of(run) == []
    with unpacked(run) as folder:
        *before, last = map(json.loads, verify.lines(folder / "events.jsonl"))
        write_events(folder, [*before, last | change])
        assert words in "\n".join(failures(verify.checks(folder, "")))


@pytest.mark.parametrize("name", ["verify.py", "replay.py"])
def test_the_programs_need_only_the_standard_library_and_the_syntax_of_python_3_9(name):
    tree = ast.parse(Path(verify.__file__).with_name(name).read_text(), feature_version=(3, 9))
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", node.names[0].name).split(".")[0] for node in nodes}
    assert modules <= sys.stdlib_module_names
