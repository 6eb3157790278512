"""Criteria to start from: the built-in rule, and made-up examples, named in each language."""

from typing import Any

from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from allocation.engine import Rules
from allocation.engine.criteria import criteria_of

_YEARS_WAITED = {"name": gettext_noop("Years waited"), "fact": "years_waited", "each": 10}

# By key: the title, and the criteria with their names in English.
EXAMPLES: dict[str, tuple[str, dict[str, Any]]] = {
    "first-timers": (
        gettext_noop("First-timers first, and ties by lot"),
        {
            "levels": [
                [
                    {
                        "name": gettext_noop("Never benefited"),
                        "fixed": 1,
                        "when": {"fact": "never_benefited", "is": True},
                    }
                ],
                [_YEARS_WAITED],
            ],
            "ties": "lot",
        },
    ),
    "family": (
        gettext_noop("Two years' service, and an amount by family size"),
        {
            "conditions": [
                {
                    "name": gettext_noop("Two years' service"),
                    "any": [{"fact": "years_employed", "at_least": 2}],
                }
            ],
            "levels": [
                [
                    _YEARS_WAITED,
                    {"name": gettext_noop("Years employed"), "fact": "years_employed", "each": 0.5},
                ]
            ],
            "amount": [
                {"name": gettext_noop("Base amount"), "fixed": 2000},
                {"name": gettext_noop("Children"), "fact": "children", "each": 300, "cap": 3},
            ],
        },
    ),
    "need": (
        gettext_noop("Points for a low income and for a disability"),
        {
            "levels": [
                [
                    _YEARS_WAITED,
                    {
                        "name": gettext_noop("Income"),
                        "fact": "income",
                        "bands": [[0, 30], [6000, 15], [12000, 0]],
                    },
                    {
                        "name": gettext_noop("Disability"),
                        "fixed": 15,
                        "when": {"fact": "disability", "is": True},
                    },
                ]
            ],
        },
    ),
}


def example(key: str) -> dict[str, Any]:
    return dict(_with_names(EXAMPLES[key][1]))


def built_in(rules: Rules) -> dict[str, Any]:
    """The paper's scheme with the season's point values. `rules` must have no criteria."""
    return dict(_with_names(criteria_of(rules).to_json()))


def names_for(english: str) -> dict[str, str]:
    """A name from the catalogue, with its French and Arabic beside it."""
    names = {"name": english}
    for language in ("fr", "ar"):
        with translation.override(language):
            names[f"name_{language}"] = gettext(english)
    return names


def _with_names(data: Any) -> Any:
    if isinstance(data, list):
        return [_with_names(each) for each in data]
    if not isinstance(data, dict):
        return data
    if "name" in data:
        return data | names_for(data["name"])
    return {key: _with_names(value) for key, value in data.items()}
