"""A score's five parts, put into the reader's language from the frozen facts and rules."""

from dataclasses import dataclass
from functools import lru_cache

from django.utils.formats import date_format
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from allocation.engine import Entry, Rules
from allocation.engine.data import Score
from allocation.engine.scoring import millionths, score, six_decimals
from members.base.formats import local_time
from members.models import MaritalStatus


@dataclass(frozen=True)
class Part:
    code: str
    title: str
    fact: str
    rule: str
    points: str | None  # none under `strict`


@dataclass(frozen=True)
class Explanation:
    parts: list[Part]
    score: str | None  # the parts' points add up to it exactly; none under `strict`


def explain(entry: Entry, rules: Rules) -> Explanation:
    scored = score(entry, rules)
    titles, sentences = _wording(rules, get_language())
    points: list[str | None] = [None] * 5
    total = None
    if rules.scoring == "points":
        exact = millionths(scored.numerator, scored.denominator)
        whole = (scored.w1, scored.w2, scored.w3)
        age = millionths(scored.capped_age, 2 * rules.age_cap)
        # The last part takes the rounding, at most a millionth, so that the column adds up.
        early = exact - sum(whole) * 1_000_000 - age
        points = [*map(str, whole), six_decimals(age), six_decimals(early)]
        total = six_decimals(exact)
    columns = zip(titles, _facts(entry, scored, rules), sentences, points, strict=True)
    return Explanation([Part(f"w{i}", *row) for i, row in enumerate(columns, 1)], total)


@lru_cache(maxsize=64)
def _wording(rules: Rules, language: str) -> tuple[list[str], list[str]]:
    """What every member of a season reads alike. `language`, the active one, keys the cache."""
    return part_titles(), rules_in_words(rules)


def part_titles() -> list[str]:
    return [_("Years waited"), _("Family situation"), _("Children"), _("Age"), _("Early request")]


def rules_in_words(rules: Rules) -> list[str]:
    """One sentence for each of the five parts."""
    whose = (
        _("Every member's children count.")
        if rules.count_all_children
        else _("Only married members' children count.")
    )
    family = _("Points: %(married)s if married, %(unmarried)s otherwise.") % {
        "married": rules.points_married,
        "unmarried": rules.points_unmarried,
    }
    if rules.scoring == "strict":
        return [
            _("More years waited comes first."),
            _("If equal, the higher family value comes first (married: %(married)s, otherwise: %(unmarried)s).")  # noqa: E501
            % {"married": rules.points_married, "unmarried": rules.points_unmarried},
            _("If still equal, more children comes first.") + " " + whose,
            _("If still equal, the older member comes first."),
            _("If still equal, the earlier request comes first."),
        ]  # fmt: skip
    return [
        _("Points for each year since the last benefit, or since employment: %(points)s.")
        % {"points": rules.points_per_year},
        family,
        _("Points for each child: %(points)s.") % {"points": rules.points_per_child} + " " + whose,
        _("Up to half a point, reached at the age of %(cap)s.") % {"cap": rules.age_cap},
        _("Up to half a point: the earlier in the window, the more."),
    ]


def _years(count: int) -> str:
    return ngettext("%(count)s year", "%(count)s years", count) % {"count": count}


def _facts(entry: Entry, scored: Score, rules: Rules) -> list[str]:
    if entry.last_benefit_year is None:
        waited = _("%(years)s: no benefit since employment in %(year)s")
    else:
        waited = _("%(years)s: last benefit in %(year)s")
    since = entry.last_benefit_year or entry.employment_date.year
    children = _("No children")
    if count := entry.children:
        children = ngettext("%(count)s child", "%(count)s children", count) % {"count": count}
        if not scored.counted_children:
            children = _("%(children)s, not counted") % {"children": children}
    return [
        waited % {"years": _years(scored.years_waited), "year": since},
        str(MaritalStatus(entry.marital_status).label),
        children,
        _("%(years)s old on %(date)s")
        % {"years": _years(scored.age), "date": date_format(rules.age_date)},
        _("Sent on %(time)s") % {"time": local_time(entry.submitted_at)},
    ]
