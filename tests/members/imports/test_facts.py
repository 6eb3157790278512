"""The register's own facts, from their file to a member's erasure."""

import io
import json
from zipfile import ZipFile

import pytest
from django.db import transaction

from allocation.actions.merging import merge_members
from allocation.actions.register.undoing import undo_import
from allocation.actions.runs import make_run
from allocation.audit.records.checking import examine
from allocation.files.own_data import write_own_data
from members.actions.own_facts import delete_fact
from members.base.refusal import Refusal
from members.models import Member, OwnFact, TrailEntry
from members.trail.wording import changes_in_words
from tests import factories as make
from tests.pages import form_of, text

FACTS = """code,name,kind,values,default,name_fr,name_ar
income,Monthly income,number,,,Revenu mensuel,الدخل الشهري
disability,Disability,yes_no,,no,Handicap,الإعاقة
position,Position,choice,serving|retired,serving,Statut,
"""
BY_POSITION = {"levels": [[{"name": "Pensioners", "fact": "position", "table": {"retired": 5}}]]}


@pytest.fixture(autouse=True)
def register(db):
    make.member("M1")
    make.member("M2")
    make.imported("facts", FACTS)
    yield
    assert [each["texts"]["en"] for each in examine().found] == []


def facts_of(number):
    return Member.objects.get(member_number=number).facts


def refusal(kind, content):
    before = make.exported(kind)
    with pytest.raises(Refusal) as refused:
        make.imported(kind, content)
    assert make.exported(kind) == before
    return str(refused.value)


def test_the_facts_are_exported_with_their_types():
    rows = json.loads(make.exported("facts", format="json"))
    assert [(row["code"], row["kind"], row["values"], row["default"]) for row in rows] == [
        ("income", "number", "", None),
        ("disability", "yes_no", "", False),
        ("position", "choice", "serving|retired", "serving"),
    ]
    assert list(rows[0]) == FACTS.splitlines()[0].split(",")


@pytest.mark.parametrize("format", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("kind", ["facts", "members"])
def test_an_export_imports_as_no_change(kind, format):
    make.imported("facts", "code,name,kind,default\nscale,Scale,number,0")
    make.edit("M1", facts={"income": 0, "disability": False, "position": "retired"})
    plan = make.imported(kind, make.exported(kind, format=format))
    assert (plan.created, plan.changed) == ([], [])


def test_a_column_is_found_under_the_code_or_any_name():
    make.imported("members", "matricule;الدخل الشهري;Handicap;Statut\nM1;6 500;oui;Retired")
    assert facts_of("M1") == {"income": 6500, "disability": True, "position": "retired"}
    assert Member.objects.get(member_number="M1").active
    first, second = json.loads(make.exported("members", format="json"))
    assert (first["income"], first["disability"], second["disability"]) == (6500, True, None)


@pytest.mark.parametrize(
    ("cell", "value"),
    [("6,000", 6000), ("6.000", 6000), ("12.500,00", 12500), ("٦٥٠٠ درهم", 6500), ("0", 0)],
)
def test_an_income_is_read_as_people_write_it(cell, value):
    make.imported("members", f"member_number;income\nM1;{cell}")
    assert facts_of("M1") == {"income": value}


def test_values_that_differ_only_by_a_sign_stay_apart():
    make.imported("facts", "code,name,kind,values\nblood,Blood,choice,A+|A-")
    make.imported("members", "member_number,blood\nM1,a+\nM2,A-")
    assert (facts_of("M1"), facts_of("M2")) == ({"blood": "A+"}, {"blood": "A-"})
    assert "Write one of: A+, A-" in refusal("members", "member_number,blood\nM1,A")


def test_a_missing_column_keeps_a_fact_and_an_empty_cell_removes_it():
    make.edit("M1", facts={"income": 4000, "disability": True})
    plan = make.imported("members", "member_number,children,disability\nM1,2,")
    assert facts_of("M1") == {"income": 4000}
    assert any("Yes, is removed" in str(note) for note in plan.warnings)


@pytest.mark.parametrize(
    ("column", "cell"),
    [("income", "-5"), ("income", "12.5"), ("disability", "maybe"), ("position", "away")],
)
def test_a_value_that_does_not_suit_its_fact_is_refused_with_its_place(column, cell):
    told = refusal("members", f"member_number,{column}\nM2,\nM1,{cell}")
    assert "Row 3" in told and column in told and cell in told


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("age,Years,number,,", "built-in fact"),
        ("email,Address,number,,", "already means the column email"),
        ("kids_home,Enfants,number,,", "already means the column children"),
        ("other,Handicap,yes_no,,", "already means the column disability"),
        ("pay scale,Scale,number,,", "small Latin letters"),
        ("scale,Scale,decimal,,", "Write one of"),
        ("scale,Scale,number,1|2,", "Only a choice"),
        ("scale,Scale,number,,many", "whole number"),
        ("zone,Zone,choice,,", "from 1 to 100 values"),
        ("zone,Zone,choice,a|A,", "stands for two values"),
        ("zone,Zone,choice,a|b,c", "Write one of: a, b"),
    ],
)
def test_an_unsound_definition_is_refused(row, cause):
    told = refusal("facts", f"code,name,kind,values,default\n{row}")
    assert "Row 2" in told and cause in told


def test_the_thirty_first_fact_is_refused():
    rows = [f"f{n},Fact {n},number" for n in range(28)]
    assert "at most 30" in refusal("facts", "\n".join(["code,name,kind", *rows]))
    make.imported("facts", "\n".join(["code,name,kind", *rows[:27]]))
    assert OwnFact.objects.count() == 30


def test_a_choice_or_a_kind_that_members_have_cannot_go():
    make.edit("M1", facts={"position": "retired", "income": 1})
    told = refusal("facts", FACTS.replace("serving|retired", "serving").replace("number", "yes_no"))
    assert "Members whose “Position” is “retired”: 1" in told
    assert "Members who have a value for “Monthly income”: 1" in told


def test_what_an_unpublished_season_uses_cannot_go_until_it_is_published():
    season = make.season(criteria=BY_POSITION)
    make.request(season, Member.objects.first())
    fact = OwnFact.objects.get(code="position")
    told = refusal("facts", FACTS.replace("serving|retired", "serving"))
    assert "The criteria of 2021 use “retired”, in: Pensioners" in told
    with pytest.raises(Refusal, match="2021 use “Position”, in: Pensioners"):
        delete_fact(fact=fact, actor=None)
    make.edit("M1", facts={"position": "retired", "income": 7})
    run = make.published(season)
    delete_fact(fact=fact, actor=None)
    assert facts_of("M1") == {"income": 7}
    assert run.decisions.get().facts == {"position": "retired"}


def test_imports_are_taken_back_in_turn():
    make.edit("M1", facts={"income": 4000})
    make.imported("facts", "code,name,kind,values\nzone,Zone,choice,north")
    make.imported("members", "member_number,income,zone\nM1,5000,north")
    undo_import(actor=None)
    assert facts_of("M1") == {"income": 4000}
    undo_import(actor=None)
    assert not OwnFact.objects.filter(code="zone").exists()


def test_an_import_stays_once_a_later_value_rests_on_it():
    make.edit("M1", facts={"income": 4000})
    with pytest.raises(Refusal, match="Monthly income"):
        undo_import(actor=None)
    make.imported("members", "member_number,income\nM1,5000")
    make.edit("M1", facts={"income": 5000, "disability": True})
    with pytest.raises(Refusal, match="M1"):
        undo_import(actor=None)


def test_taking_an_import_back_never_revives_a_removed_fact():
    make.edit("M1", facts={"income": 4000})
    make.imported("members", "member_number,income\nM1,5000")
    delete_fact(fact=OwnFact.objects.get(code="income"), actor=None)
    with pytest.raises(Refusal, match="income"):
        undo_import(actor=None)


def test_a_merge_fills_only_the_facts_that_are_empty():
    keep = make.edit("M1", facts={"disability": False})
    drop = make.edit("M2", facts={"disability": True, "income": 3000})
    merge_members(keep=keep, drop=drop, actor=None)
    assert facts_of("M1") == {"disability": False, "income": 3000}


def test_the_trail_and_the_members_own_data_name_each_fact():
    make.edit("M1", facts={"income": 900, "disability": True})
    member = make.edit("M1", facts={"income": 800, "disability": True})
    assert changes_in_words(TrailEntry.objects.first()) == [("Monthly income", "900", "800")]
    write_own_data(member, file := io.BytesIO())
    (held,) = json.loads(ZipFile(file).read("my-data.json"))["Member"]
    assert (held["Monthly income"], held["Disability"], held["Position"]) == ("800", "Yes", "")


def test_two_clerks_who_edit_different_facts_undo_nothing(visit, clerk):
    client, member = visit(clerk), Member.objects.first()
    address = f"/admin/members/member/{member.pk}/edit/"
    first, second = (form_of(client.get(address)) for _each in range(2))
    client.post(address, first | {"fact_income": "0"})
    client.post(address, second | {"fact_disability": "true"})
    assert facts_of("M1") == {"income": 0, "disability": True}
    page = text(client.get(f"/admin/members/member/{member.pk}/"))
    assert "Monthly income 0 Disability Yes Position serving (default)" in page


@pytest.mark.parametrize(
    ("query", "listed"),
    [
        ("fact_disability=0", ["M1"]),
        ("fact_disability=1", ["M2"]),
        ("fact_position=1", ["M1"]),
        ("fact_income=-", ["M2"]),
        ("fact_position=0&fact_disability=0", []),
    ],
)
def test_members_are_filtered_by_the_value_that_counts(visit, clerk, query, listed):
    make.edit("M1", facts={"income": 0, "disability": True, "position": "retired"})
    found = visit(clerk).get(f"/admin/members/member/?{query}").context["cl"].result_list
    assert [member.member_number for member in found] == listed


def test_a_fact_is_added_and_renamed_in_a_form(visit, clerk):
    client = visit(clerk)
    typed = {"name": "Zone", "code": "zone", "kind": "choice", "values": "north\r\nsouth\r\n"}
    typed |= {"values_fr": "nord", "default": "sud"}
    assert "one for each of the 2 values" in text(client.post("/admin/members/ownfact/add/", typed))
    client.post("/admin/members/ownfact/add/", typed | {"values_fr": "nord\nsud"})
    address = f"/admin/members/ownfact/{OwnFact.objects.get(code='zone').pk}/edit/"
    client.post(address, form_of(client.get(address)) | {"name": "Region", "code": "region"})
    fact = OwnFact.objects.get(name="Region")
    assert (fact.code, fact.values, fact.default) == ("zone", ["north", "south"], "south")


def test_a_value_changed_off_the_trail_is_found_and_not_quoted():
    Member.objects.filter(member_number="M1").update(facts={"income": 4321})
    (found,) = [each["texts"]["en"] for each in examine().found]
    assert "M1" in found and "additional facts" in found and "4321" not in found
    Member.objects.update(facts={})


def test_a_run_on_a_value_that_was_put_back_afterwards_is_found():
    season = make.season(criteria=BY_POSITION)
    make.request(season, Member.objects.get(member_number="M1"))
    with transaction.atomic():
        Member.objects.filter(member_number="M1").update(facts={"position": "retired"})
        make_run(season=season, actor=None)
        Member.objects.update(facts={})
        found = [each["texts"]["en"] for each in examine().found]
        transaction.set_rollback(True)
    assert "Request · 2021 · M1: additional facts is not what the trail gives." in found
