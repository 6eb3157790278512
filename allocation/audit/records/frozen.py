"""What a run froze, against what the trail says stood when it was made."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from allocation.audit.records.awards import AwardReplay
from allocation.audit.records.books import (
    MEMBER,
    SITE,
    Difference,
    Folder,
    Key,
    Row,
    filled,
    prices_text,
)
from allocation.audit.records.columns import column
from allocation.audit.records.legacy import made_by_an_earlier_release
from allocation.audit.records.services import RECORDS, ServiceRecords, week_name
from allocation.models import Run
from allocation.models.frozen_week import wishes_from_text
from allocation.models.payment import paid_to_members
from allocation.models.services import TRAITS
from allocation.models.stay import EVERYONE, relabelled
from allocation.results.inputs import SETTINGS
from members.models.own_facts import value_as_text
from members.models.register import SCORED_FIELDS
from members.trail.chain import ERASED

FROZEN = (
    *SCORED_FIELDS,
    *("service", "submitted_at", "withdrawn", "excluded"),
    *("last_benefit_year", "benefited_this_year", "wishes"),
)


def unlike(kind: str, number: str, key: Key, told: Row, got: Row, source: int) -> list[Difference]:
    names = [name for name in sorted(told | got) if told.get(name) != got.get(name)]
    return [Difference(kind, number, key, n, told.get(n), got.get(n), source) for n in names]


def frozen_differences(run: Run, year: int, replay: AwardReplay) -> Iterator[Difference]:
    yield from _rules(run, year, replay)
    seen, key = dict(_decisions(run, replay)), ("request", year, "")
    records = RECORDS[run.service]
    for pin in run.frozen_pins:
        if row := seen.get(pin["member_number"]):
            row |= filled({"pin": True} | records.pin_terms(run, pin, replay.names))
    kept_money_counts = not made_by_an_earlier_release(run)
    for number, folder in replay.books.items():
        if key in folder and records.reads(folder[key]):
            told = _facts(folder, year, records, replay)
            if kept_money_counts and (kept := _years_kept(folder, year)):
                told["last_benefit_year"] = max(*kept, told.get("last_benefit_year", 0))
            if (got := seen.pop(number, None)) is None:
                yield Difference("left out", number, key, source=run.pk)
            elif got != told:
                yield from unlike("run", number, key, told, got, run.pk)
    for number in seen:
        yield Difference("let in", number, key, source=run.pk)
    yield from _further_facts(run, year, replay)


def _further_facts(run: Run, year: int, replay: AwardReplay) -> Iterator[Difference]:
    """The facts that only a season's own criteria use. They are compared as text."""
    criteria = run.rules.criteria
    if criteria is None or not criteria.stored_facts:
        return
    site, key = replay.books[SITE], ("request", year, "")
    codes = [fact.code for fact in criteria.stored_facts]
    defaults = {code: site.get(("fact", 0, code), {}).get("default") for code in codes}
    for number, frozen in run.decisions.values_list("member_number", "facts").iterator(5000):
        folder, used = replay.books.get(number, {}), frozen or {}
        recorded = folder.get(MEMBER, {}).get("facts", {})
        if recorded == ERASED:
            continue
        years = {when for table, when, _name in folder if table == "benefit" and when < year}
        years.update(_years_kept(folder, year))
        told = defaults | recorded | {"times_benefited": len(years)}
        if any(value_as_text(told[code]) != value_as_text(used.get(code)) for code in codes):
            yield Difference("run", number, key, "facts", told, used, run.pk)


def _rules(run: Run, year: int, replay: AwardReplay) -> Iterator[Difference]:
    key, site, rules = ("season", year, ""), replay.books[SITE], run.frozen_rules
    got = {name: rules[name] for name in SETTINGS}
    got |= {name: str(datetime.fromtimestamp(rules[name], UTC)) for name in ("opens", "closes")}
    got["shares"] = replay.names.form("shares", ", ".join(f"{c}={n}" for c, n in rules["shares"]))
    for name in TRAITS[run.service].unused_settings:
        del got[name]
    told = {name: site[key].get(name) for name in got}
    got["criteria"], told["criteria"] = rules.get("criteria"), site[key].get("criteria")
    if told["criteria"] and TRAITS[run.service].direction < 0:  # Such a run freezes no amount.
        told["criteria"] = filled(told["criteria"] | {"amount": None})
    yield from unlike("run", SITE, key, filled(told), filled(got), run.pk)
    codes = {str(pk): replay.names.category(code) for code, pk in run.category_ids.items()}
    codes[EVERYONE] = ""
    for week in run.weeks.values():
        key = ("week", year, week_name(run, week.id, replay.names))
        row = site.get(key, {})
        told = {"units": row.get("units", 0) - row.get("closed", 0), "price": row.get("price", "")}
        price = prices_text(relabelled(week.prices, codes))
        yield from unlike("run", SITE, key, told, {"units": week.units, "price": price}, run.pk)


def _decisions(run: Run, replay: AwardReplay) -> Iterator[tuple[str, Row]]:
    weeks = {pk: week_name(run, pk, replay.names).rpartition(", ") for pk in run.weeks}
    values: Any
    for values in run.decisions.values_list(*map(column, FROZEN), "member_number").iterator(5000):
        row = {name: value for name, value in zip(FROZEN, values, strict=False) if value}
        for name in ("birth_date", "employment_date", "submitted_at"):
            row[name] = str(row[name])
        row["category"] = replay.names.category(row["category"])
        if "wishes" in row:
            row["wishes"] = "; ".join(
                f"{weeks[ids[0]][0]}, {' '.join(weeks[pk][2] for pk in ids)}"
                for ids in wishes_from_text(row["wishes"])
            )
        yield values[-1], row


def _years_kept(folder: Folder, before: int) -> list[int]:
    """The earlier years for which the member still has money of the foundation's."""
    kept: dict[int, Decimal] = defaultdict(Decimal)
    for (table, year, _name), row in folder.items():
        if table == "payment" and year < before and row.get("service") in paid_to_members():
            if row.get("status") in ("sent", "paid"):
                kept[year] += Decimal(row.get("amount", 0))
            kept[year] -= Decimal(row.get("given_back", 0))
    return [year for year, amount in kept.items() if amount > 0]


def _facts(folder: Folder, year: int, records: ServiceRecords, replay: AwardReplay) -> Row:
    member, request = folder.get(MEMBER, {}), folder["request", year, ""]
    facts = {name: member.get(name) for name in SCORED_FIELDS}
    facts |= {name: request.get(name) for name in ("service", "submitted_at", "withdrawn")}
    facts["excluded"] = "exclusion_reason" in request
    # Awards are read last, since one that still stands overrides what the other rows say.
    for key, row in sorted(folder.items(), key=lambda item: item[0][0] == "award"):
        table, when, name = key
        if table == "benefit" and when < year:
            facts["last_benefit_year"] = max(when, facts.get("last_benefit_year") or 0)
        elif when != year:
            continue
        elif table == "benefit" and not (row and name == facts["service"]):
            facts["benefited_this_year"] = True
        elif table == "award" and replay.is_remembered(key, row):
            facts["withdrawn" if row["status"] == "given_up" else "excluded"] = True
        else:
            facts |= records.inputs_in(table, row)
    return filled(facts)
