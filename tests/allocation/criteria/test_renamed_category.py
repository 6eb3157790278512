from allocation.results.criteria.trial import try_on
from members.actions.register import save_record
from members.models import Category
from tests import factories as make

IN_C1 = {"fact": "category", "in": ["C1"]}
CRITERIA = {
    "conditions": [{"name": "In the first category", "any": [IN_C1]}],
    "levels": [[{"name": "Children", "fact": "children", "each": 1, "when": IN_C1}]],
    "amount": [{"name": "By category", "fact": "category", "table": {"C1": 700}, "otherwise": 1}],
}


def test_a_run_is_tried_again_as_it_was_after_its_category_gets_a_new_code(db):
    season = make.season(subsidies=1, criteria=CRITERIA)
    _first, parent = make.applicants(season, 2)
    make.edit(parent, children=2)
    run = make.published(season)
    category = Category.objects.get(code="C1")
    category.code = "STAFF"
    save_record(item=category, actor=None)
    as_published, _tried = try_on(season, run, "subsidy", run.rules.criteria).sides
    assert as_published.eligible == 2
    assert [tuple(chosen) for chosen in as_published.selection] == [("C1-002", "STAFF")]
    assert as_published.cost == 700
