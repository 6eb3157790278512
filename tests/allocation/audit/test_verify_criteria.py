"""verify.py on seasons with criteria of their own."""

import json
from datetime import UTC, datetime

import pytest
from django.db import transaction

from allocation.actions.appeals import send_appeal, uphold_appeal
from allocation.actions.awards import give_up_award
from allocation.actions.money.batches import make_batch
from allocation.actions.seasons import set_criteria
from allocation.audit import verify
from allocation.audit.criteria_tables import fact_cells
from allocation.audit.seals.differences import differences
from allocation.audit.seals.rows import SEALED_FIELDS, cell
from allocation.engine.eligibility import ineligibility
from allocation.engine.scoring import dirhams, key_of, score, shown_levels
from members.models import Member
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import failures, faults_of, unpacked, write_events
from tests.allocation.audit.random_criteria import published_under_random_criteria
from tests.allocation.criteria.made import BY_INCOME, INCOME, draw, own_fact, season_by_income
from tests.allocation.engine.criteria.examples import random_criteria_inputs

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def moment(seconds):
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def as_in_a_bundle(inputs):
    rules, criteria = inputs.rules, inputs.rules.criteria
    settings = {
        "year": rules.year,
        "opens": moment(rules.opens),
        "closes": moment(rules.closes),
        "age_date": str(rules.age_date),
        "shares": rules.shares,
        "criteria": json.loads(json.dumps(criteria.to_json())),
        "facts": {fact.code: fact.kind for fact in criteria.stored_facts},
        "category_codes": {},
        "draw": rules.draw,
    }
    names = (*SEALED_FIELDS, "category", "service", "withdrawn", "excluded", "lot_token")
    rows = [
        {name: cell(getattr(entry, name)) for name in names}
        | fact_cells(criteria, entry.facts)
        | {"member": entry.member_number, "submitted_at": moment(entry.submitted_at)}
        for entry in inputs.entries
    ]
    return settings, rows


def test_random_criteria_give_the_same_figures_and_order_as_the_engine(thorough):
    for seed in range(1500 if thorough else 150):
        inputs = random_criteria_inputs(seed)
        rules, (right, ranked) = inputs.rules, verify.ranking(*as_in_a_bundle(inputs))
        reasons = {each.member_number: ineligibility(each, rules) or "" for each in inputs.entries}
        assert {member: row["reason"] for member, row in right.items()} == reasons, seed
        eligible = [entry for entry in inputs.entries if not reasons[entry.member_number]]
        expected = []
        for entry in sorted(eligible, key=lambda entry: key_of(entry, rules)):
            scored = score(entry, rules)
            amount = "" if scored.amount is None else str(dirhams(scored.amount))
            expected.append(
                [entry.member_number, " ".join(shown_levels(scored)), amount, scored.lot]
            )
        names = ("member", "levels", "amount", "lot")
        assert [[row[name] for name in names] for row in ranked] == expected, seed


def test_bundles_under_random_criteria_pass(thorough):
    for seed in range(60 if thorough else 12):
        with transaction.atomic():
            run = published_under_random_criteria(seed)
            assert (seed, faults_of(run), list(differences(run.season))) == (seed, [], [])
            transaction.set_rollback(True)


@pytest.fixture
def run():
    """P000001 and P000002 tie for the lead. The three amounts are 2,300, 2,600 and 2,900."""
    season, members = season_by_income(4000, 4000, 6000, criteria=BY_INCOME | {"ties": "lot"})
    for number, member in enumerate(members, 1):
        make.edit(member, rib=rib(number))
    draw(season, "7 12 31")
    return make.published(season)


def test_each_forgery_is_named(run):
    first = run.decisions.get(member_number="M1")
    forgeries = [
        ("decisions.csv", ",2300.00,", ",2400.00,", "Amounts: decisions.csv, P000001"),
        (
            "decisions.csv",
            f"{first.levels},2300",
            "1.000000,2300",
            "Levels: decisions.csv, P000001",
        ),
        ("decisions.csv", first.lot, "0" * 64, "Lots: decisions.csv, P000001"),
        ("inputs.csv", ",4000,", ",1000,", "P000001: fact_income was '4000', and is '1000'"),
        ("inputs.csv", ",6000,", ",,", "lacks the fact income"),
        ("inputs.csv", first.lot_token, "", "P000001 drew with another token"),
        ("rules.json", "7 12 31", "7 12 32", "its value was sealed as 7 12 31"),
        ("rules.json", '"at_least": 2', '"at_least": 50', "should be 'condition'"),
        ("rules.json", '"each": 300', '"each": 301', "the criteria are not those that were sealed"),
        ("rules.json", '"version": 1', '"version": 2', "only version 1"),
        (
            "sealed.jsonl",
            f'"lot","token":"{first.lot_token}',
            '"lot","token":"0',
            "the tokens are not",
        ),
    ]
    with unpacked(run) as folder:
        assert failures(verify.checks(folder, run.seal.fingerprint)) == []
        for name, true, false, words in forgeries:
            honest = (folder / name).read_text()
            assert true in honest
            (folder / name).write_text(honest.replace(true, false))
            try:
                found = "\n".join(failures(verify.checks(folder, "")))
            except ValueError as error:
                found = str(error)
            assert words in found
            (folder / name).write_text(honest)


def test_whoever_moves_up_is_paid_their_own_amount(run):
    give_up_award(award=run.awards.get(member__member_number="M1"), actor=None)
    make_batch(season=run.season, actor=None)
    assert faults_of(run) == []
    with unpacked(run) as folder:
        text = (folder / "events.jsonl").read_text()
        write_events(folder, map(json.loads, text.replace("2900.00", "2300.00").splitlines()))
        found = "\n".join(failures(verify.checks(folder, "")))
    assert "P000003 has a payment of 2300.00, but 2900.00 was left" in found


def test_an_appeal_on_an_own_fact_changes_a_holders_amount_and_balance():
    amount = [{"name": "By income", "fact": "income", "bands": [[0, 3000], [5000, 2000]]}]
    season, (member,) = season_by_income(6000, criteria={"levels": [[INCOME]], "amount": amount})
    make.edit(member, rib=rib(1))
    run, user = make.published(season), make.account(member)
    make_batch(season=season, actor=None)
    claim = {"fact": "fact_income", "value": "4000", "message": "My payslip"}
    uphold_appeal(appeal=send_appeal(season=season, member=member, actor=user, **claim), actor=None)
    assert make_batch(season=season, actor=None).total == 1000
    assert faults_of(run) == []


def test_only_the_trail_excuses_an_own_fact_that_changed_after_closing():
    season, (member,) = season_by_income(4000)
    make.edit(member, facts={"income": 9500})
    assert list(differences(season)) == []
    own_fact("disability", "yes_no", "Disability", default=False)
    term = {"name": "Disability", "fixed": 15, "when": {"fact": "disability", "is": True}}
    set_criteria(season=season, criteria={"levels": [[INCOME, term]]}, actor=None)
    run = make.published(season)
    assert (faults_of(run), list(differences(season))) == ([], [])
    with unpacked(run) as folder:
        notes = "".join(str(faults) for _rule, faults in verify.checks(folder, ""))
    assert "fact_income was '4000', and is '9500'" in notes
    assert "['disability']" in notes


def test_an_own_fact_changed_behind_the_trail_is_named():
    season, (member,) = season_by_income(4000)
    make.edit(member, children=3)
    Member.objects.update(facts={"income": 100})
    (found,) = differences(season)
    assert "was sealed as “4000”, and is now “100”" in found


def test_an_appeal_is_replayed_under_the_criteria():
    levels = [[{"name": "Children", "fact": "children", "each": 100}, INCOME]]
    season, members = season_by_income(1, 1, 1, subsidies=1, criteria={"levels": levels})
    run, user = make.published(season), make.account(members[0])
    appeal = send_appeal(
        season=season, member=members[0], fact="children", value="5", message="", actor=user
    )
    uphold_appeal(appeal=appeal, actor=None)
    give_up_award(award=run.awards.get(), actor=None)
    assert run.awards.get(status="held").member == members[0]
    assert faults_of(run) == []


def test_stays_follow_the_criteria_and_have_no_amount():
    own_fact(default=0)
    season = make.season(criteria=BY_INCOME)
    inventory.guests(season, *[[inventory.residence(season, [1])]] * 2)
    assert faults_of(make.published(season, "resort")) == []


def test_a_choice_and_a_category_that_look_like_formulas():
    own_fact("grade", "choice", "Grade", values=["=A1", "'b"], default="=A1")
    make.categories()
    make.imported("categories", "code,name\n+C5,Odd")
    terms = [
        {"name": "Grade", "fact": "grade", "table": {"=A1": 5, "'b": 2}},
        {"name": "Category", "fact": "category", "table": {"+C5": 30}},
    ]
    season = make.season(shares={"C1": 50, "+C5": 50}, criteria={"levels": [terms]})
    make.request(season, make.member("A", "+C5"))
    make.request(season, make.member("B", facts={"grade": "'b"}))
    run = make.published(season)
    assert [decision.levels for decision in run.decisions.order_by("position")] == [
        "35.000000",
        "2.000000",
    ]
    assert faults_of(run) == []
    with unpacked(run) as folder:
        assert ",=" not in (folder / "inputs.csv").read_text()
