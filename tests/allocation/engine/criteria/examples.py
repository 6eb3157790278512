"""Criteria for tests: the worked cases, small ones and seeded random ones."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

from allocation.engine import Inputs
from allocation.engine.criteria import BUILT_IN, Fact, parse_criteria
from tests.allocation.engine.seasons import case_entries, random_inputs, rules

CRITERIA_CASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parents[1].glob("criteria-cases/*.json"))
}
OWN_FACTS = (
    Fact("income", "number", "Monthly income"),
    Fact("disability", "yes_no", "Disability", default=False),
    Fact("position", "choice", "Position", values=("serving", "retired", "survivor")),
)
WAITED = {"name": "Years waited", "fact": "years_waited", "each": 10}


def with_criteria(*terms, draw="", subsidies=2, **criteria):
    """Rules whose only level has these terms, unless `levels` is given."""
    criteria.setdefault("levels", [list(terms) or [WAITED]])
    return rules(subsidies, criteria=parse_criteria(criteria, OWN_FACTS), draw=draw)


def criteria_case_inputs(case):
    season = dict(case["season"])
    own = [Fact.from_json(fact) for fact in season.pop("facts")]
    season = rules(**season | {"criteria": parse_criteria(season["criteria"], own)})
    members = {member["member_number"]: member for member in case["members"]}
    entries = []
    for entry in case_entries(case, season):
        member = members[entry.member_number]
        facts = {f.code: f.default if member[f.code] is None else member[f.code] for f in own}
        years = {b["year"] for b in case["benefits"] if b["member_number"] == entry.member_number}
        facts["times_benefited"] = sum(year < season.year for year in years)
        entries.append(replace(entry, facts=facts))
    return Inputs(season, tuple(entries))


def random_criteria(random, categories):
    """As JSON, over the built-in facts and `OWN_FACTS`. Every amount is above 0."""
    numbers = {"years_waited": 7, "times_benefited": 3, "age": 72, "years_employed": 7}
    numbers |= {"children": 3, "income": 9}
    choices = {
        "marital_status": BUILT_IN["marital_status"].values,
        "category": list(categories),
        "position": OWN_FACTS[2].values,
    }

    def worth():
        return random.choice((random.randint(-3, 9), random.randint(-999, 999) / 100))

    def some(values):
        return random.sample(values, random.randint(1, len(values)))

    def test():
        fact = random.choice([*numbers, *choices, "never_benefited", "disability"])
        if fact in choices:
            return {"fact": fact, "in": some(choices[fact])}
        if fact in numbers:
            ends = sorted(random.randint(0, numbers[fact]) for _ in range(2))
            both = list(zip(("at_least", "at_most"), ends, strict=True))
            return {"fact": fact, **dict(some(both))}
        return {"fact": fact, "is": random.random() < 0.5}

    def term(*more_facts):
        made = {"name": f"Term {random.randrange(1000)}"}
        form = random.choice(("fixed", "each", "each", "bands", "table"))
        if form == "fixed":
            made["fixed"] = worth()
        elif form == "each":
            made |= {"fact": random.choice([*numbers, *more_facts]), "each": worth()}
            made |= random.choice(({}, {"cap": random.randrange(5)}))
            made |= random.choice(({}, {"per": random.choice((2, 3, 7, 128))}))
        elif form == "bands":
            made["fact"] = fact = random.choice(list(numbers))
            starts = sorted(random.sample(range(numbers[fact] + 1), random.randint(1, 3)))
            made["bands"] = [[start, worth()] for start in starts]
        else:
            made["fact"] = fact = random.choice(list(choices))
            made["table"] = {choice: worth() for choice in some(choices[fact])}
            made |= random.choice(({}, {"otherwise": worth()}))
        return made | random.choice(({}, {}, {"when": test()}))

    def several(make, least, most):
        return [make() for _ in range(random.randint(least, most))]

    return {
        "conditions": several(lambda: {"name": "Condition", "any": several(test, 2, 3)}, 0, 2),
        "levels": several(lambda: several(lambda: term("earliness"), 1, 3), 1, 3),
        "ties": random.choice(("earliest", "lot")),
        "amount": random.choice(([], [{"name": "Base", "fixed": 3000}, *several(term, 1, 3)])),
    }


def random_criteria_inputs(seed):
    """A season of `random_inputs` under random criteria, without its pins."""
    random, inputs = Random(f"criteria {seed}"), random_inputs(seed)
    stated = random_criteria(random, dict(inputs.rules.shares))
    criteria = parse_criteria(stated, OWN_FACTS)
    entries = []
    for entry in inputs.entries:
        facts = {
            "times_benefited": random.randint(1, 3) if entry.last_benefit_year else 0,
            "income": random.randrange(10),
            "disability": random.random() < 0.3,
            "position": random.choice(OWN_FACTS[2].values),
        }
        used = {fact.code: facts[fact.code] for fact in criteria.facts if fact.code in facts}
        drawn = criteria.by_lot and random.random() < 0.8
        token = f"{random.getrandbits(256):064x}" if drawn else ""
        entries.append(replace(entry, facts=used, lot_token=token))
    draw = f"draw {seed}" if criteria.by_lot else ""
    return Inputs(replace(inputs.rules, criteria=criteria, draw=draw), tuple(entries))
