"""The records as the tables have them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Manager, QuerySet
from django.db.models.functions import Coalesce

from allocation import models
from allocation.audit.records.books import (
    FIELDS,
    FORMS,
    MEMBER,
    SITE,
    Books,
    Row,
    file_award,
    filled,
    money,
    prices_text,
    shares_text,
)
from allocation.audit.records.columns import column
from allocation.models.stay import EVERYONE, relabelled
from allocation.results.inputs import shares_of
from allocation.results.stays.inventory import key_of_week
from members.base.rib import marked
from members.models import Benefit, Category, Member, OwnFact
from members.register.own_facts import definition_values

AS_ON_THE_TRAIL = FORMS | {"rib": marked}


class Stored:
    def __init__(self) -> None:
        self.books: Books = defaultdict(dict)
        self.owners = owners()
        self.years = dict(models.Season.objects.values_list("pk", "year"))
        self.weeks: dict[int | None, str] = {}
        for read in (self._site, self._weeks, self._register, self._asked, self._awards):
            read()

    def _put(self, member: int, table: str, season: int, name: object, row: Row) -> None:
        self.books[self.owners[member]][table, self.years[season], str(name)] = row

    def _site(self) -> None:
        site = self.books[SITE]
        for (code,), row in _rows(Category.objects, "category", "code"):
            site["category", 0, code] = row
        for fact in OwnFact.objects.all():
            defined = definition_values(fact)
            site["fact", 0, fact.code] = filled({name: defined[name] for name in FIELDS["fact"]})
        for season in models.Season.objects.all():
            values = {n: getattr(season, n) for n in FIELDS["season"] if n != "shares"}
            values = {n: FORMS[n](value) if n in FORMS else value for n, value in values.items()}
            values["shares"] = shares_text(shares_of(season))
            values["cancelled"] = bool(season.cancelled_at)
            site["season", season.year, ""] = filled(values)
        names = ("status", "added", "fingerprint", "inputs_digest", "approved_by")
        for run in models.Run.objects.values("pk", *names):
            site["run", 0, str(run["pk"])] = filled({name: run[name] for name in names})
        for (year, number), row in _rows(models.Batch.objects, "batch", "season__year", "number"):
            site["batch", year, str(number)] = row

    def _weeks(self) -> None:
        codes = {str(pk): code for pk, code in Category.objects.values_list("pk", "code")}
        codes[EVERYONE] = ""
        for week in models.Week.objects.select_related("residence__centre", "residence__type"):
            key, year = key_of_week(week), self.years[week.residence.season_id]
            self.weeks[week.pk] = str(key)
            price = prices_text(relabelled(week.prices, codes))
            terms = {"nights": week.nights, "units": week.units, "closed": week.closed}
            self.books[SITE]["week", year, str(key)] = filled(terms | {"price": price})
            beds = {"beds": week.residence.beds}
            self.books[SITE]["residence", year, f"{key.centre}, {key.type}"] = beds

    def _register(self) -> None:
        members = _rows(Member.objects, "member", "member_number", category="category__code")
        for (number,), row in members:
            self.books[number][MEMBER] = row
        benefits = Benefit.objects.values_list("member", "year", "service", "awarded")
        for member, year, service, awarded in benefits.iterator(5000):
            self.books[self.owners[member]]["benefit", year, service] = filled({"awarded": awarded})

    def _asked(self) -> None:
        for (member, season), row in _rows(models.Request.objects, "request", "member", "season"):
            self._put(member, "request", season, "", row)
        for (member, season), row in _rows(models.Pin.objects, "pin", "member", "season"):
            row["week"] = self.weeks.get(row.get("week"))
            self._put(member, "pin", season, "", filled(row))
        residences = models.Residence.objects.values_list("pk", "centre__name", "type__name")
        names, lists = {pk: f"{c}, {t}" for pk, c, t in residences}, defaultdict(list)
        wishes = models.Wish.objects.values_list(
            "request__member", "request__season", "residence", "arrivals"
        )
        for member, season, residence, days in wishes.iterator(5000):
            lists[member, season].append(f"{names[residence]}, {days}")
        for (member, season), own in lists.items():
            self._put(member, "wishes", season, "", {"wishes": "; ".join(own)})

    def _awards(self) -> None:
        for a in models.Award.objects.order_by("pk").values().iterator(5000):
            row = {
                name: a[name] for name in ("status", "category", "wish", "readmitted", "attendance")
            }
            row["price"], row["accepted"] = money(a["price"]), bool(a["accepted_at"])
            if a["status"] == models.Award.Status.HELD:
                row["week"], row["amount"] = self.weeks.get(a["week_id"]), money(a["amount"])
                row["released"] = a["despite_inactive"] or a["despite_benefit"]
            key = ("award", self.years[a["season_id"]], f"{a['run_id']} {a['subsidy_number']}")
            file_award(self.books[self.owners[a["member_id"]]], key, filled(row))
        places = models.Place.objects.values_list(
            "decision__member", "run__season", "run", "category", "place", "ahead"
        )
        for member, season, run, category, place, ahead in places.iterator(5000):
            row = filled({"category": category, "place": place, "ahead": ahead})
            self._put(member, "place", season, run, row)
        payments = _rows(
            models.Payment.objects, "payment", "member", "season", "pk", batch="batch__number"
        )
        for (member, season, pk), row in payments:
            self._put(member, "payment", season, pk, row)


def owners() -> dict[int, str]:
    """By a member's id, the number that they go by today."""
    number = Coalesce("merged_into__member_number", "member_number")
    return dict(Member.everyone.order_by().values_list("pk", number))


def _rows(
    rows: "Manager[Any] | QuerySet[Any]", table: str, *keys: str, **paths: str
) -> Iterator[tuple[tuple[Any, ...], Row]]:
    names = FIELDS[table]
    forms = [(name, AS_ON_THE_TRAIL[name]) for name in names if name in AS_ON_THE_TRAIL]
    found = rows.order_by().values_list(*(column(paths.get(name, name)) for name in names), *keys)
    for values in found.iterator(5000):
        row = {name: value for name, value in zip(names, values, strict=False) if value}
        for name, form in forms:
            if name in row:
                row[name] = form(row[name])
        yield values[len(names) :], row
