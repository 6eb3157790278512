import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from allocation.actions.awards import give_up_award
from members.models import Subject, TrailEntry, Verb
from members.trail.chain import first_broken_entry, record
from members.trail.events import TYPES, Change, EventType, stated
from members.trail.guard import remove_guard
from members.trail.reader import events
from members.trail.types import accounts, awards, register, seasons
from tests import factories as make


def test_an_event_has_its_type_its_ids_and_typed_fields(db):
    season = make.season(subsidies=1, amount=Decimal("2500.50"))
    first, second = make.applicants(season, 2)
    run = make.published(season)
    give_up_award(award=run.awards.get(), actor=None)
    told = [
        (event.type, event.member_id, event.season_id, event.run_id)
        for event in events(subject=Subject.AWARD)
    ]
    assert told == [
        (awards.AWARD_GIVEN_UP, first.pk, season.pk, run.pk),
        (awards.AWARD_PROMOTED, second.pk, season.pk, run.pk),
    ]
    created = next(events(seasons.SEASON_CREATED))
    assert (created.new("amount"), created.new("opens")) == (Decimal("2500.50"), season.opens)
    assert next(events(register.MEMBER_CREATED)).new("birth_date") == date(1970, 1, 15)


def test_a_writer_that_knows_only_the_number_gets_the_id(db):
    member = make.member("7")
    make.imported("benefits", "member_number,year\n7,2019")
    assert next(events(register.BENEFIT_CREATED)).member_id == member.pk


def test_having_looks_at_fields_and_not_at_what_was_typed(db):
    make.edit(make.member("7"), name='"active":[true,false]')
    make.edit("7", active=False)
    found = events(*register.MEMBER_EDITS, having="active")
    assert [event.changes for event in found] == [{"active": [True, False]}]


def test_a_field_that_the_type_lacks_or_a_value_of_another_type_is_refused():
    with pytest.raises(TypeError, match="no field 'colour'"):
        awards.AWARD_RELEASED(stated(colour="red"))
    with pytest.raises(TypeError, match="reason cannot be a int"):
        awards.AWARD_RELEASED(stated(reason=1))


def test_two_types_cannot_share_a_name():
    with pytest.raises(ValueError, match="already"):
        EventType(Subject.AWARD, Verb.ACCEPTED)


def test_every_name_fits_its_column():
    assert max(map(len, TYPES)) <= TrailEntry._meta.get_field("type").max_length


@pytest.mark.parametrize(
    "altered",
    [
        {"type": "member.changed"},
        {"type": "", "member_id": None},
        {"member_id": 99},
        {"season_id": 1},
        {"run_id": 1},
    ],
)
def test_the_hash_covers_the_type_and_the_ids(db, altered):
    make.member("7")
    number = TrailEntry.objects.first().number
    remove_guard()
    TrailEntry.objects.filter(number=number).update(**altered)
    assert first_broken_entry() == number


@pytest.mark.parametrize(
    ("words", "changes", "expected"),
    [
        (("member", "changed", "7", "7"), {"children": (0, 1)}, register.MEMBER_CHANGED),
        (
            ("member", "changed", "7", "7"),
            {"member_number": ("6", "7")},
            register.MEMBER_RENUMBERED,
        ),
        (("account", "changed", "", "7"), {"password": (None, True)}, accounts.SIGN_IN_RESET),
        (("account", "changed", "clerk"), {"password": (None, True)}, accounts.STAFF_CHANGED),
        (("run", "changed", "3"), {"added": (None, 2)}, seasons.SUBSIDIES_ADDED),
        (("run", "changed", "3"), {"approved_by": ("x", None)}, seasons.APPROVAL_VOIDED),
        (("week", "changed", "Bay"), {"name_fr": ("", "Baie")}, seasons.INVENTORY_RENAMED),
        (("appeal", "changed", "1", "7"), {"run": (None, 3)}, awards.APPEAL_PLACED),
    ],
)
def test_an_entry_in_the_released_form_is_read_with_its_type(db, words, changes, expected):
    with transaction.atomic():
        record(None, Change(*words, changes=changes))
    entry = TrailEntry.objects.get()
    assert (entry.type, entry.payload) == ("", json.dumps(changes, separators=(",", ":")))
    assert [each for each in TYPES.values() if any(events(each))] == [expected]
    assert first_broken_entry() is None


@pytest.mark.parametrize("payload", ["{", "[]", '{"active":true}'])
def test_a_damaged_entry_is_read_as_one_of_no_type(db, payload):
    make.member("7")
    remove_guard()
    TrailEntry.objects.filter(member_number="7").update(payload=payload)
    assert [(each.type, each.changes) for each in events(member_number="7")] == [(None, {})]
