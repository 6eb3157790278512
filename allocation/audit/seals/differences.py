"""Each difference between a season's seals and today's rows and trail, in words.

A director's explanation is filed under the English sentence, so a sentence names its season by the
key and never by the label, which can change.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from sys import maxsize

from django.utils.translation import gettext as _

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.audit.criteria_tables import fact_column
from allocation.audit.seals.amendments import ANY, ANY_FURTHER_FACT, amendments
from allocation.audit.seals.events import altered_events
from allocation.audit.seals.files import sealed_hashes
from allocation.audit.seals.people import People, holders, sealed_tokens
from allocation.audit.seals.rows import Row, listing, payment_rows, request_rows, result_rows
from allocation.audit.seals.rules import unrecorded_rules
from allocation.audit.services import AUDIT
from allocation.models import Batch, Run, Season
from allocation.models.seal import Seal, sha256
from allocation.results.calendar import finality
from allocation.results.season_trail import SeasonTrail
from members.models import TrailEntry
from members.trail.reader import event_of
from members.trail.types.seasons import SEASON_SEALED
from members.trail.wording import label_of

ByMember = dict[str, Row]  # by today's member number


def differences(season: Season) -> Iterator[str]:
    seals = list(season.seals.defer(None))
    yield from _missing(season)
    for run in season.runs.filter(seal=None, published_at__isnull=False):  # from before seals
        if (found := fingerprint_of(data_files(run))) != run.fingerprint:
            yield f"{run.fixed_name}: {_differs('fingerprint', run.fingerprint, found)}"
    whole, previous = [], ""
    for seal in seals:
        if faults := list(_broken(seal, previous)):
            name = _("Seal %(number)s of %(year)s") % {"number": seal.number, "year": season.key}
            yield from (f"{name}: {fault}" for fault in faults)
        if sha256(seal.text) == seal.fingerprint:
            whole.append(seal)
        previous = seal.fingerprint
    if not whole:
        return
    yield from altered_events(whole)
    for name, (sealed, today) in unrecorded_rules(season, whole[0]).items():
        yield f"{whole[0].fixed_name}: {_differs(name, sealed, today)}"
    for name, (sealed, today) in unrecorded_rules(season, whole[-1]).items():
        if sealed != whole[0].content["rules"].get(name):
            yield f"{whole[-1].fixed_name}: {_differs(name, sealed, today)}"
    reader = _Reader(season)
    # A final season's requests decide nothing more, and its results hold their own copy.
    closing = None
    if not finality(season):
        closing = next((seal for seal in whole if seal.kind == Seal.Kind.CLOSING), None)
    for seal in whole:
        if seal.run:
            own = reader.of_results(seal, seal.run)
        elif seal.batch:
            own = reader.of_batch(seal, seal.batch)
        elif seal == closing:
            own = reader.of_requests(seal)
        else:
            continue
        yield from (f"{seal.fixed_name}: {each}" for each in own)


def batch_differences(batch: Batch) -> Iterator[str]:
    seal = Seal.objects.filter(batch=batch).first()
    if seal is None or sha256(seal.text) != seal.fingerprint:
        yield ": ".join((_("Seals"), _("It was removed or replaced.")))
    else:
        yield from _Reader(batch.season).of_batch(seal, batch)


def _missing(season: Season) -> Iterator[str]:
    known = set(Seal.objects.values_list("fingerprint", flat=True))
    for entry in SeasonTrail(season).events(SEASON_SEALED, member_number=""):
        if entry.new("seal") not in known:
            name = _("Seal %(number)s of %(year)s") % {"number": entry.key, "year": season.key}
            yield f"{name}: " + _("It was removed or replaced.")


def _broken(seal: Seal, previous: str) -> Iterator[str]:
    if sha256(seal.text) != seal.fingerprint:
        yield _("It was altered.")
        return
    if seal.content["previous"] != previous:
        yield _("It does not follow the seal before it.")
    texts = seal.leaves.values_list("text", flat=True).iterator(5000)
    if sha256(seal.hashes) != seal.content["list"] or listing(texts) != seal.hashes:
        yield _("The rows under it were altered.")
    number, head = seal.content["trail"]
    entries = TrailEntry.objects.filter(number__in=(number, number + 1))
    found = {entry.number: entry for entry in entries}
    recorded = number + 1 in found and event_of(found[number + 1]).new("seal") == seal.fingerprint
    same_head = number == 0 or (number in found and found[number].hash == head)
    if not (recorded and same_head):
        yield _("The trail was cut or rewritten at or before entry %(number)s.") % {
            "number": number + 1
        }


def _differs(name: str, sealed: object, today: object) -> str:
    values = {"name": label_of(name), "sealed": _shown(sealed), "today": _shown(today)}
    return _("%(name)s was sealed as “%(sealed)s”, and is now “%(today)s”.") % values


def _shown(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(", ".join(wish) for wish in value)
    return "" if value is None else str(value)


def _joined(rows: Iterable[tuple[str, Row]]) -> ByMember:
    found: ByMember = defaultdict(dict)
    for number, row in rows:
        found[number] |= row
    for row in found.values():
        del row["part"]
        row.pop("token", None)
    return found


def _compare(sealed: ByMember, today: ByMember, excused: dict[str, set[str]]) -> Iterator[str]:
    for number in sorted(sealed.keys() | today.keys()):
        old, new = sealed.get(number), today.get(number)
        if old == new:
            continue
        free = excused.get(number, set()) | excused.get(ANY, set())
        if ANY in free:
            continue
        if not new:
            yield _("The row of member %(member)s is gone.") % {"member": number}
        elif not old:
            yield _("Member %(member)s has a row that was not sealed.") % {"member": number}
        else:
            for name in sorted((old.keys() | new.keys()) - free):
                # The criteria decide which further facts a row has, and may have changed since.
                shared = name in old and name in new
                if name.startswith(fact_column("")) and (ANY_FURTHER_FACT in free or not shared):
                    continue
                if old.get(name) != new.get(name):
                    yield f"{number}: {_differs(name, old.get(name), new.get(name))}"


class _Reader:
    def __init__(self, season: Season) -> None:
        self.season, self.people = season, People()
        self.salts = {each.pk: each for each in holders(season.salts.all())}
        self.numbers = {pk: self.people.today(t.number, t.entry) for pk, t in self.salts.items()}

    def _sealed(self, seal: Seal, *parts: str) -> Iterator[tuple[int, Row]]:
        leaves = seal.leaves.filter(part__in=parts).order_by("pk").values_list("salt", "text")
        return ((salt_id, json.loads(text)) for salt_id, text in leaves.iterator(5000))

    def _by_member(self, seal: Seal, *parts: str) -> ByMember:
        return _joined((self.numbers.get(t, "?"), row) for t, row in self._sealed(seal, *parts))

    def of_requests(self, seal: Seal) -> Iterator[str]:
        today = _joined(request_rows(self.season, self.season.requests.all()))
        excused = amendments(self.season, self.people, seal.entry, maxsize)
        sealed = self._by_member(seal, "request", "facts", "exclusion", "wishes")
        return _compare(sealed, today, excused)

    def of_results(self, seal: Seal, run: Run) -> Iterator[str]:
        files = data_files(run)
        sealed = seal.content["fingerprint"]
        if others := {fingerprint_of(files), run.fingerprint} - {sealed}:
            yield _differs("fingerprint", sealed, min(others))
            rows = ((self.people.today(n, seal.entry), row) for n, row in result_rows(run, files))
            yield from _compare(self._by_member(seal, "result"), _joined(rows), {})
        texts = AUDIT[run.service].sealed_texts(run)
        if any(seal.content.get(name) != sha256(text) for name, text in texts.items()):
            yield _("The prices are not those that were sealed.")
        message = _("Member %(member)s has a decision that was not sealed for them.")
        for _then, now, token in sealed_tokens(run, seal, self.people):
            if not token:
                yield message % {"member": now}

    def of_batch(self, seal: Seal, batch: Batch) -> Iterator[str]:
        sealed = {row["payment"]: (t, row) for t, row in self._sealed(seal, "payment")}
        total = sum(Decimal(row["amount"]) for _salt, row in sealed.values())
        stated = {"total": f"{total:.2f}"} | seal.content  # Older seals state their total.
        for name, today in (("count", batch.count), ("total", f"{batch.total:.2f}")):
            if stated[name] != today:
                yield _differs(name, stated[name], today)
        if sealed_hashes(batch) == {}:
            yield _("The hashes of its files are not those that were sealed.")
        accounts = {str(pk): rib for pk, rib in batch.payments.values_list("pk", "rib")}
        for number, row in payment_rows(batch, {}):
            salt_id, old = sealed.pop(row["payment"], (0, {}))
            if not old or self.numbers.get(salt_id) != number:
                yield _("Member %(member)s has a row that was not sealed.") % {"member": number}
                continue
            if old["amount"] != row["amount"]:
                yield f"{number}: {_differs('amount', old['amount'], row['amount'])}"
            rib = accounts[row["payment"]]  # erasing a former member empties it
            if rib and sha256(f"{self.salts[salt_id].salt} {rib}") != old["account"]:
                yield f"{number}: " + _("The bank account is not the one that was sealed.")
        for salt_id, _row in sealed.values():
            yield _("The row of member %(member)s is gone.") % {"member": self.numbers.get(salt_id)}
