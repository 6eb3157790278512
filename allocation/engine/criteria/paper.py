"""The paper's two schemes, as ready-made criteria."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from allocation.engine.criteria.data import Criteria
from allocation.engine.criteria.facts import BUILT_IN
from allocation.engine.criteria.parsing import parse_criteria

# `Rules` holds criteria, so its module loads this package and cannot be loaded from here.
if TYPE_CHECKING:
    from allocation.engine.data import Rules


def criteria_of(rules: "Rules") -> Criteria:
    """The season's own criteria, or else the paper's scheme with the season's point values."""
    return rules.criteria or _paper_criteria(
        rules.scoring,
        rules.points_per_year,
        rules.points_married,
        rules.points_unmarried,
        rules.points_per_child,
        rules.age_cap,
        rules.count_all_children,
    )


@lru_cache(maxsize=64)
def _paper_criteria(
    scoring: str,
    per_year: int,
    married: int,
    unmarried: int,
    per_child: int,
    age_cap: int,
    count_all_children: bool,
) -> Criteria:
    family = _term("marital_status", table={"married": married}, otherwise=unmarried)
    counted = None if count_all_children else {"fact": "marital_status", "in": ["married"]}
    if scoring == "strict":
        # This scheme orders by the facts themselves, even where their points are set to 0.
        levels = [
            [_term("years_waited", each=per_year or 1)],
            [family],
            [_term("children", each=per_child or 1, when=counted)],
            [_term("age", each=1)],
        ]
        return parse_criteria({"levels": levels})
    level = [
        _term("years_waited", each=per_year),
        family,
        _term("children", each=per_child, when=counted),
        _term("age", each=1, cap=age_cap, per=2 * age_cap),
        _term("earliness", each=0.5),
    ]
    return parse_criteria({"levels": [level]})


def _term(fact: str, **form: Any) -> dict[str, Any]:
    return {"name": BUILT_IN[fact].name, "fact": fact, **form}
