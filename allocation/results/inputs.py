"""From the database to the engine's inputs: as they are today, or as a run froze them."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext

from allocation.engine import Entry, Inputs, Pin, Refused, Rules
from allocation.models import Award, Request, Run, Season
from allocation.models.decision import ENTRY_FIELDS
from allocation.models.seat_table import Names
from allocation.models.services import TRAITS
from allocation.models.stored_rules import rules_to_json
from allocation.results.holders import remembered
from members.base.refusal import Refusal
from members.models import Benefit, Category, Member, Service

SETTINGS = (
    "year",
    "subsidies",
    "scoring",
    "surplus",
    "points_per_year",
    "points_married",
    "points_unmarried",
    "points_per_child",
    "age_cap",
    "count_all_children",
)
entry_values = attrgetter(*ENTRY_FIELDS)


class Details(NamedTuple):
    """What a decision keeps of a request beside the facts that the engine sees."""

    member_id: int
    name: str
    request_source: str
    exclusion_reason: str


@dataclass(frozen=True)
class Snapshot:
    inputs: Inputs
    details: dict[str, Details]  # by member number
    pins: list[dict[str, Any]]  # as `Run.frozen_pins`
    names: dict[str, Names]  # by category code
    category_ids: dict[str, int] = field(default_factory=dict)


@contextmanager
def engine_refusals() -> Iterator[None]:
    """Turn the engine's refusal into one in the reader's language."""
    try:
        yield
    except Refused as refused:
        raise Refusal(gettext(refused.template) % refused.params) from refused


def rules_of(
    season: Season, shares: Mapping[str, Decimal], service: str = Service.SUBSIDY
) -> Rules:
    """`shares` maps category codes, in category order, to percentages."""
    rules = Rules(
        opens=int(season.opens.timestamp()),
        closes=int(season.closes.timestamp()),
        age_date=timezone.localdate(season.closes, timezone.get_default_timezone()),
        shares=tuple(shares.items()),
        **{name: getattr(season, name) for name in SETTINGS},
    )
    return replace(rules, service=str(service), **TRAITS[service].unused_settings)


def pins_of(season: Season, service: str) -> QuerySet[Any]:
    return season.pins.filter(TRAITS[service].pins)


def shares_of(season: Season) -> dict[str, Decimal]:
    return dict(season.shares.values_list("category__code", "percent"))


def _shares(season: Season, codes: Iterable[str], asking: set[str]) -> dict[str, Decimal]:
    """A category that the season does not name competes with a share of 0."""
    given = shares_of(season)
    return {code: given.get(code, Decimal(0)) for code in codes if code in given or code in asking}


def rules_today(season: Season) -> Rules:
    """The rules of `snapshot`, without reading the requests."""
    codes = list(Category.objects.values_list("code", flat=True))
    unnamed = set(codes) - shares_of(season).keys()
    asking = {code for code in unnamed if season.requests.filter(member__category__code=code)[:1]}
    return rules_of(season, _shares(season, codes, asking))


def snapshot(season: Season, service: str = Service.SUBSIDY) -> Snapshot:
    """The season as it stands now. A service may add inputs of its own to this."""
    entries, details, traits = [], {}, TRAITS[service]
    for entry, detail in _read(traits.requests_read(season), season):
        entries.append(entry)
        details[entry.member_number] = detail
    categories = list(Category.objects.all())
    names = {c.code: (c.name, c.name_fr, c.name_ar) for c in categories}
    shares = _shares(season, names, {entry.category for entry in entries})
    pins = [
        {
            "member_number": pin.member.member_number,
            "subsidy_number": pin.subsidy_number,
            "reason": pin.reason,
            "author": pin.author,
            "created_at": pin.created_at.isoformat(timespec="seconds"),
        }
        | traits.pin_terms(pin)
        for pin in pins_of(season, service).select_related("member").order_by("pk")
    ]
    inputs = Inputs(rules_of(season, shares, service), tuple(entries), _engine_pins(pins))
    return Snapshot(inputs, details, pins, names, {c.code: c.pk for c in categories})


def current_entry(season: Season, member: Member) -> Entry | None:
    """A member's request with today's facts, or None if they have made none."""
    return next((e for e, _ in _read(season.requests.filter(member=member), season)), None)


def pinned_entries(season: Season, service: str = Service.SUBSIDY) -> list[Entry]:
    pinned = season.requests.filter(member__in=pins_of(season, service).values("member"))
    return [entry for entry, _ in _read(pinned, season)]


def frozen_inputs(run: Run) -> Inputs:
    """Exactly what the run was given, in the order of `Decision.position`."""
    at = ENTRY_FIELDS.index("submitted_at")
    rows = run.decisions.order_by("position").values_list(*ENTRY_FIELDS).iterator(5000)
    values: Iterator[Any] = ((*r[:at], int(r[at].timestamp()), *r[at + 1 :]) for r in rows)
    return Inputs(run.rules, tuple(Entry(*row) for row in values), _engine_pins(run.frozen_pins))


def digest(inputs: Inputs) -> str:
    """Equal for equal inputs, whatever the order of their rows."""
    pins = sorted((pin.member_number, pin.subsidy_number) for pin in inputs.pins)
    total = hashlib.sha256(json.dumps([rules_to_json(inputs.rules), pins], sort_keys=True).encode())
    for entry in sorted(inputs.entries, key=attrgetter("member_number")):
        total.update(repr(entry_values(entry)).encode())
    return total.hexdigest()


def _engine_pins(pins: Iterable[Mapping[str, Any]]) -> tuple[Pin, ...]:
    return tuple(Pin(pin["member_number"], pin["subsidy_number"]) for pin in pins)


def _read(requests: QuerySet[Request], season: Season) -> Iterator[tuple[Entry, Details]]:
    left = {award.member_id: award for award in remembered(season)}
    for entry, details in _rows(requests, season.year):
        if (award := left.get(details.member_id)) is None:
            yield entry, details
        elif award.status == Award.Status.GIVEN_UP:
            yield replace(entry, withdrawn=True), details
        else:
            yield replace(entry, excluded=True), details._replace(exclusion_reason=award.end_reason)


def _rows(requests: QuerySet[Request], year: int) -> Iterator[tuple[Entry, Details]]:
    """One query, so that the facts all come from one moment."""
    history = Benefit.objects.filter(member=OuterRef("member"))
    rows: Iterator[Any] = requests.values_list(
        "member__member_number",
        "member__category__code",
        "member__birth_date",
        "member__employment_date",
        "member__marital_status",
        "member__children",
        "submitted_at",
        Subquery(history.filter(year__lt=year).order_by("-year").values("year")[:1]),
        Exists(history.filter(~Q(awarded=True, service=OuterRef("service")), year=year)),
        "member__active",
        "service",
        "withdrawn",
        "member_id",
        "member__name",
        "source",
        "exclusion_reason",
    ).iterator(5000)
    for row in rows:
        facts: Any = (*row[:6], int(row[6].timestamp()), *row[7:12], bool(row[15]))
        yield Entry(*facts), Details(*row[12:])
