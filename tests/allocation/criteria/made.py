"""Seasons with criteria of their own, for tests."""

from datetime import date

from allocation.actions.draws import announce_draw, enter_draw_value
from members.actions.own_facts import save_fact
from members.models import OwnFact
from tests import factories as make

WAITED = {"name": "Years waited", "fact": "years_waited", "each": 10}
INCOME = {
    "name": "Low income",
    "name_fr": "Faible revenu",
    "name_ar": "دخل محدود",
    "fact": "income",
    "bands": [[0, 50], [5000, 20], [9000, 0]],
}
SERVICE = {"name": "Two years' service", "any": [{"fact": "years_employed", "at_least": 2}]}
AMOUNT = [
    {"name": "Base", "fixed": 2000},
    {"name": "For children", "fact": "children", "each": 300, "cap": 3},
]
BY_INCOME = {"conditions": [SERVICE], "levels": [[WAITED, INCOME]], "amount": AMOUNT}
NEWLY_EMPLOYED = date(2020, 9, 1)


def own_fact(code="income", kind="number", name="Monthly income", **fields):
    fact = OwnFact(code=code, kind=kind, name=name, **fields)
    save_fact(fact=fact, actor=None)
    return fact


def season_by_income(*incomes, subsidies=2, criteria=BY_INCOME, **settings):
    """Members M1, M2… have these incomes, and as many children as their number."""
    own_fact()
    season = make.season(subsidies=subsidies, criteria=criteria, **settings)
    members = []
    for number, income in enumerate(incomes, 1):
        facts = {} if income is None else {"income": income}
        members.append(make.member(f"M{number}", children=number, facts=facts))
        make.request(season, members[-1])
    return season, members


def draw(season, value="7 12 31"):
    announce_draw(season=season, announcement="The lottery of 5 June", actor=None)
    enter_draw_value(season=season, value=value, actor=None)
