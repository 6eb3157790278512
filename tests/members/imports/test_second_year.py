"""The members file, once there is a register for it to change."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation.actions.appeals import send_appeal, uphold_appeal
from members.accounts.numbers import find_member
from members.actions.bank import give_account
from members.imports.statuses import status_key
from members.models import AccountMail, Member, TrailEntry, Upload
from members.models.legacy import StatusWord
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.members.spreadsheets.sheets import members, text_file, workbook


def previewed(client, content):
    file = SimpleUploadedFile("hr.csv", content)
    client.post("/admin/files/import/members/", {"file": file})
    make.work()
    return f"/admin/files/upload/{Upload.objects.get().pk}/"


def test_a_phone_and_a_rib_come_in_masked_and_a_blank_keeps_them(files):
    files.load("members", members({}))
    assert not {"phone", "rib"} & files.rows("members")[0].keys()
    files.load("members", f"Matricule;Téléphone;RIB\nM1;06 12 34 56 78;MA64{rib(1)}")
    files.load("members", members({"phone": "", "rib": "néant"}))
    assert [files.rows("members")[0][n] for n in ("phone", "rib")] == ["+212612345678", rib(1)]
    assert not TrailEntry.objects.filter(payload__contains=rib(1)[-8:]).exists()


@pytest.mark.parametrize("cell", [float(rib(1)), "7,78E+21", "007780000000000000000000"])
def test_a_rounded_rib_is_refused_with_that_cause(files, cell):
    assert "has rounded this RIB" in files.refusal("members", workbook(members({"rib": cell})))


def test_no_rib_is_shown_in_a_preview_or_a_fault(files, clerk, visit):
    rows = members({"rib": rib(1), "other": rib(2)}, {"rib": rib(3)[:-7]})
    page = (client := visit(clerk)).get(previewed(client, text_file(rows))).text
    assert "A RIB has 24 digits" in page and "00778000" not in page


def test_a_changed_rib_is_told_and_the_member_s_own_survives_an_older_file(files):
    files.load("members", members({"rib": rib(1), "email": "old@example.org"}))
    files.load("members", members({"rib": rib(2), "email": "new@example.org"}))
    told = AccountMail.objects.filter(kind="bank").values_list("former_address", flat=True)
    assert sorted(told) == ["new@example.org", "old@example.org"]
    member = Member.objects.get()
    assert member.rib_changed_at
    give_account(member=member, rib=rib(3), actor=make.account(member))
    files.load("members", members({"rib": rib(2), "email": "new@example.org"}))
    assert "That stays" in files.told and files.column("members", "rib") == [rib(3)]


def test_only_a_complete_file_makes_leavers_and_many_need_confirming(files):
    files.load("members", members(*[{}] * 30))
    files.load("members", members(*[{}] * 29))
    assert all(files.column("members", "active"))
    files.load("members", members(*[{}] * 29), "--complete")
    assert [m.member_number for m in Member.objects.filter(active=False)] == ["M30"]
    assert "28 of 29" in files.refusal("members", members({}), "--complete", "--leavers", 27)
    files.load("members", members({}), "--complete", "--leavers", 28)
    assert Member.objects.filter(active=True).count() == 1


def test_the_preview_asks_lists_the_leavers_and_then_imports(files, clerk, visit):
    files.load("members", members({}, {}))
    url = previewed(client := visit(clerk), "Matricule;Statut\nM1;Détaché".encode())
    complete, status = client.get(url).context["form"].questions
    client.post(url, {complete.name: "yes", status.name: "yes"})
    make.work()
    preview = client.get(url).context["preview"]
    assert preview["leavers"]["shown"] == ["Member 2 (M2)"]
    client.post(url, {complete.name: "yes", status.name: "yes", "digest": preview["digest"]})
    make.work()
    assert files.column("members", "active") == [True, False]


def test_a_status_word_is_classified_once_for_both_genders(files):
    files.load("members", members({}, {}))
    assert "counts as active" in files.refusal("members", "Matricule;Statut\nM1;Retraité")
    files.load("members", "Matricule;Statut\nM1;Retraité", "--inactive", "retraité")
    files.load("members", "Matricule;Statut\nM2;RETRAITÉE")
    assert files.column("members", "active") == [False, False]


def test_the_released_model_of_status_words_reads_and_writes_what_imports_remember(files):
    files.load("members", members({"active": "Retraité"}), "--inactive", "retraité")
    key = status_key("retraité")
    assert dict(StatusWord.objects.values_list("key", "active")) == {key: False}
    StatusWord.objects.update_or_create(key=key, defaults={"active": True})
    StatusWord.objects.create(key=status_key("détaché"), active=False)
    assert StatusWord.objects.get(active=True).key == key
    files.load("members", members({"active": "Retraité"}, {"active": "Détachée"}))
    assert files.column("members", "active") == [True, False]


def test_a_partial_file_changes_only_its_column_and_adds_nobody(files):
    files.load("members", members({}))
    before = files.rows("members")[0]
    files.load("members", "Matricule;Actif\nM1;non")
    assert files.rows("members") == [before | {"active": False}]
    assert "“M9”: No member has this number" in files.refusal("members", "Matricule;Actif\nM9;non")


def test_a_member_takes_a_new_number_and_keeps_the_old_as_an_alias(files):
    files.load("members", members({"last_benefit_year": 2020}))
    renumbered = members({"member_number": "N1", "last_benefit_year": ""})
    files.load("members", renumbered, "--dry-run")
    assert "--same-person N1" in files.told
    files.load("members", renumbered, "--same-person", "N1", "--complete")
    files.load("members", members({"children": 7}))
    (row,) = files.rows("members")
    assert [row[n] for n in ("member_number", "last_benefit_year", "children")] == ["N1", 2020, 7]
    assert row["active"] and find_member("m1").member_number == "N1"
    files.load(
        "members",
        members({"children": 1}, {"member_number": "N1", "name": "Member 1", "children": 2}),
    )
    assert files.column("members", "children") == [2]


def test_another_person_needs_confirming_and_never_comes_in_by_lost_zeros(files):
    files.load("members", members({"member_number": "00123"}))
    other = {"name": "Salma Idrissi", "birth_date": "1961-02-03"}
    for facts in (other, {"name": other["name"]}):
        rows = members(facts | {"member_number": "123"})
        assert "belongs to" in files.refusal(
            "members", rows, "--correct", "00123", "--correct", 123
        )
    rows = members(other | {"member_number": "00123"})
    assert "belongs to" in files.refusal("members", rows, "--correct", "all")
    files.load("members", rows, "--correct", "00123")
    assert files.column("members", "name") == ["Salma Idrissi"]


def test_what_an_appeal_corrected_stays_until_staff_choose_otherwise(files, tmp_path):
    files.load("members", hr := members({"children": 1, "last_benefit_year": 2019}))
    member, season = Member.objects.get(), make.open_season()
    own = {"season": season, "member": member, "message": "", "actor": make.account(member)}
    for fact, value in (("children", "3"), ("last_benefit_year", "2015")):
        uphold_appeal(appeal=send_appeal(fact=fact, value=value, **own), actor=None)

    def facts():
        return [files.rows("members")[0][name] for name in ("children", "last_benefit_year")]

    files.load("members", hr)
    files.load("benefits", "member_number,year\nM1,2019")
    assert facts() == [3, 2015]
    files.run("export_corrections", "--format", "json", "-o", path := tmp_path / "hr.json")
    listed = [(row["was"], row["corrected"]) for row in json.loads(path.read_text())]
    assert listed == [("1", "3"), ("2019", "2015")]
    files.load("members", hr, "--overwrite", "M1")
    assert facts() == [1, 2019]
