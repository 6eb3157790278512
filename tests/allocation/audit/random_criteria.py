"""Seeded random criteria, taken through the product as far as a publication."""

from datetime import UTC, datetime

from tests import factories as make
from tests.allocation.criteria.made import draw, own_fact
from tests.allocation.engine.criteria.examples import OWN_FACTS, random_criteria_inputs


def published_under_random_criteria(seed):
    inputs = random_criteria_inputs(seed)
    for fact in OWN_FACTS:
        own_fact(fact.code, fact.kind, fact.name, values=list(fact.values), default=fact.default)
    rules = inputs.rules
    season = make.season(
        subsidies=rules.subsidies,
        shares=dict(rules.shares),
        surplus=rules.surplus,
        criteria=rules.criteria.to_json(),
    )
    # Those without a token are recorded after the announcement, and so have no lot.
    for entry in inputs.entries:
        if entry.lot_token:
            _apply(season, entry)
    if rules.criteria.by_lot:
        make.request(season, make.member("drawn"), withdrawn=True)
        draw(season, rules.draw)
    for entry in inputs.entries:
        if not entry.lot_token:
            _apply(season, entry)
    return make.published(season)


def _apply(season, entry):
    names = ("birth_date", "employment_date", "marital_status", "children", "active")
    own = {code: value for code, value in entry.facts.items() if code != "times_benefited"}
    member = make.member(
        entry.member_number,
        entry.category,
        facts=own,
        **{name: getattr(entry, name) for name in names},
    )
    if entry.last_benefit_year:
        for years_before in range(entry.facts.get("times_benefited", 1)):
            make.benefit(member, entry.last_benefit_year - years_before)
    make.request(
        season,
        member,
        submitted_at=datetime.fromtimestamp(entry.submitted_at, UTC),
        service=entry.service,
        withdrawn=entry.withdrawn,
        exclusion_reason="Excluded" * entry.excluded,
    )
