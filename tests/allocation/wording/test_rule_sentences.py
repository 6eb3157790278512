import pytest
from django.utils import translation

from allocation.engine.criteria import Fact, parse_criteria
from allocation.wording.rule_sentences import Words, rule_lines, rule_text

pytestmark = pytest.mark.django_db
OWN = [
    Fact("income", "number", "Income", "Revenu"),
    Fact("disability", "yes_no", "Disability", "Handicap", "الإعاقة", default=False),
    Fact("position", "choice", "Position", values=("serving", "retired")),
]
DISABLED = {"fact": "disability", "is": True}


def sentence(money=False, **term):
    criteria = parse_criteria({"levels": [[{"name": "Term", **term}]]}, OWN)
    return Words().term(criteria.terms[0], money)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ({"fixed": 15, "when": DISABLED}, "15 points if “Disability” is “Yes”."),
        ({"fixed": 2000, "money": True}, "2\xa0000 MAD for everyone."),
        ({"fact": "times_benefited", "each": -1}, "−1 point for each earlier year with a benefit."),
        (
            {"fact": "children", "each": 333.3, "cap": 3, "money": True},
            "333.30 MAD for each child. Any number above 3 counts as 3.",
        ),
        (
            {"fact": "income", "each": -2.5, "per": 1000},
            "−2.5 points multiplied by “Income” and divided by 1\xa0000.",
        ),
        (
            {"fact": "earliness", "each": 1, "per": 4},
            "0.25 points at the opening of requests, falling evenly to 0 at their close.",
        ),
        (
            {"fact": "income", "bands": [[100, 20], [6000, 10], [6001, 0]]},
            "By “Income”. Under 100: 0 points; 100 to 5\xa0999: 20 points; "
            "6\xa0000: 10 points; 6\xa0001 or more: 0 points.",
        ),
        (
            {"fact": "marital_status", "table": {"widowed": 5, "married": 3}, "otherwise": 2},
            "By “Family situation”. Married: 3 points; Widowed: 5 points; any other: 2 points.",
        ),
        (
            {"fact": "age", "each": 1, "when": {"fact": "position", "in": ["serving", "retired"]}},
            "1 point for each year of age. "
            "This counts only if “Position” is “serving” or “retired”.",
        ),
    ],
)
def test_each_form_of_term_has_its_sentence(term, expected):
    assert sentence(**term) == expected


def test_a_term_is_worded_in_the_language_of_its_reader():
    with translation.override("fr"):
        french = sentence(fixed=15, when=DISABLED)
    with translation.override("ar"):
        arabic = sentence(fixed=15, when=DISABLED)
    assert french.replace("\xa0", " ") == "15 points si « Handicap » vaut « Oui »."
    assert arabic.startswith("15 نقطة") and "الإعاقة" in arabic


RULE = {
    "conditions": [
        {
            "name": "A pause",
            "any": [{"fact": "never_benefited", "is": True}, {"fact": "age", "at_least": 60}],
        }
    ],
    "levels": [
        [{"name": "Disability", "fixed": 1, "when": DISABLED}],
        [{"name": "Family", "fact": "children", "each": 2}],
    ],
    "ties": "lot",
    "amount": [{"name": "Base", "fixed": 2000}],
}


def test_the_whole_rule_is_written_out_in_order():
    assert rule_lines(parse_criteria(RULE, OWN)) == [
        "To take part, a member must meet each of these conditions.",
        "A pause. It is met if the member has never had a benefit, or if “Age” is at least 60.",
        "Level 1. Requests are ranked first by the sum of these points.",
        "Disability. 1 point if “Disability” is “Yes”.",
        "Level 2. Requests that are still equal are ranked by these points.",
        "Family. 2 points for each child.",
        "A tie is settled by lot. The lots come from a public value that is announced after "
        "requests close, and before anyone can know it.",
        "A member's subsidy is the sum of these amounts.",
        "Base. 2\xa0000 MAD for everyone.",
        "Age is in completed years on the day that requests close.",
        "Where “Disability” is not recorded, it counts as “No”.",
    ]


def test_a_service_that_pays_nothing_says_nothing_of_the_amount():
    sections = rule_text(parse_criteria(RULE, OWN), with_amount=False).sections
    assert [line.name for each in sections for line in each.lines] == [
        "A pause",
        "Disability",
        "Family",
    ]
