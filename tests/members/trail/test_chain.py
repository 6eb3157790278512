import pytest
from django.db import IntegrityError, transaction

from members.actions.register import save_record
from members.base.refusal import Refusal
from members.models import Member, TrailEntry
from members.models.register import matching
from members.trail.chain import first_broken_entry
from members.trail.guard import remove_guard
from tests import factories as make


def test_a_change_records_who_and_both_values(clerk):
    member = make.member("007")
    member.children = 2
    save_record(item=member, actor=clerk)
    entry = TrailEntry.objects.first()
    assert (entry.actor, entry.member_number, entry.changes) == (
        "clerk",
        "007",
        {"children": [0, 2]},
    )
    assert first_broken_entry() is None


def test_a_refused_change_leaves_no_trace(clerk):
    member = make.member("007")
    entries = TrailEntry.objects.count()
    member.employment_date = member.birth_date
    with pytest.raises(Refusal, match="after the birth date"):
        save_record(item=member, actor=clerk)
    assert TrailEntry.objects.count() == entries


def test_the_database_refuses_to_change_or_delete_an_entry(db):
    make.categories()
    for breach in (lambda: TrailEntry.objects.update(actor="x"), TrailEntry.objects.all().delete):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            breach()


@pytest.mark.parametrize("number", [1, 3, 4])
@pytest.mark.parametrize("altered", [True, False])
def test_the_first_altered_or_missing_entry_is_named(db, number, altered):
    make.categories()
    remove_guard()
    entry = TrailEntry.objects.filter(number=number)
    entry.update(actor="x") if altered else entry.delete()
    assert first_broken_entry() == number


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("Aïcha El Idrissi", "elidrissi AICHA"),
        ("Réda N'Ciri", "nciri"),
        ("زهرة الإدريسي", "زهره الادريسى"),
        ("عبد الله", "عبدالله"),
        ("مُحَمَّد", "محـمد"),
        ("Anyone", "٠٠٤١"),
    ],
)
def test_search_ignores_accents_and_spelling_variants(db, name, query):
    member = make.member("0041207", name=name)
    make.member("9", name="Other")
    assert list(Member.objects.filter(matching(query))) == [member]
