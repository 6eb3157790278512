import pytest
from django.core.exceptions import ValidationError

from allocation.actions.money.batches import make_batch
from allocation.actions.publishing import retract_run
from allocation.mail.sending import send_pending
from members.base.rib import normal_rib
from members.models import Member, TrailEntry
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.pages import form_of, part, text

RIB = "007780000000000000000160"
CONFIRM = "/admin/allocation/holding/accounts/?season=2021"


@pytest.mark.parametrize(
    "typed",
    [
        RIB,
        "007 780 0000000000000001 60",
        "ma64 0077 8000 0000 0000 0000 0160",
        "٠٠٧٧٨٠٠٠٠٠٠٠٠٠٠٠٠٠٠٠٠١٦٠",
    ],
)
def test_a_rib_as_people_write_it(typed):
    assert normal_rib(typed) == RIB


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("7,78E+21", "has rounded"),
        ("230780123456789000000000", "has rounded"),
        (RIB[:-1], "this has 23"),
        (RIB[:-1] + "1", "last two do not match"),
        ("FR76" + RIB, "IBAN that starts MA64"),
    ],
)
def test_a_wrong_rib_is_refused_with_its_cause(typed, cause):
    with pytest.raises(ValidationError, match=cause):
        normal_rib(typed)


def paid(season):
    batch = make_batch(season=season, actor=None)
    return sorted(batch.payments.values_list("member_number", "rib")) if batch else []


def test_a_change_after_publication_is_told_and_waits_for_a_second_person(
    season, run, clerk, director, visit, mailoutbox
):
    member = make.edit("C1-001", actor=clerk, rib=rib(9))
    retract_run(run=run, reason="Again", actor=None)
    make.published(season)
    assert [number for number, _rib in paid(season)] == ["C1-002", "C1-003"]
    send_pending()
    told = [mail.body for mail in mailoutbox if rib(9)[-4:] in mail.body]
    assert told and not any(rib(9) in body for body in told)
    assert not TrailEntry.objects.filter(payload__contains=rib(9)).exists()
    tick = {f"member-{member.pk}": visit(director).get(CONFIRM).context["rows"][0]["seen"]}
    assert "someone else must confirm" in text(visit(clerk).post(CONFIRM, tick))
    make.edit(member, actor=clerk, rib=rib(8))
    assert "has changed again" in text(visit(director).post(CONFIRM, tick))
    make.edit(member, actor=clerk, rib=rib(9))
    assert visit(director).post(CONFIRM, tick).status_code == 302
    assert paid(season) == [("C1-001", rib(9))]


def test_an_arabic_mail_keeps_the_dots_before_the_digits(run, clerk, mailoutbox):
    make.edit("C1-001", actor=clerk, language="ar")
    make.edit("C1-001", actor=clerk, rib=rib(9))
    send_pending()
    told = [mail.body for mail in mailoutbox if f"••••{rib(9)[-4:]}" in mail.body]
    assert told and all(f" \u2066••••{rib(9)[-4:]}\u2069" in body for body in told)


def test_a_member_gives_their_own_account_with_their_password(run, visit, settings):
    client = visit(make.account(make.edit("C1-001", rib="")))
    assert "We need your bank account" in part(client.get("/me/2021/"), "money")
    client.post("/me/bank-account/", {"rib": RIB, "password": "wrong"})
    assert Member.objects.first().rib == ""
    page = client.post("/me/bank-account/", {"rib": RIB, "password": make.PASSWORD}, follow=True)
    assert "waits until staff have confirmed your account ••••0160" in part(page, "money")
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "ar"
    assert "\u2066••••0160\u2069" in part(client.get("/me/2021/"), "money")  # dots first


def test_staff_type_an_account_and_lists_mask_it(run, visit, clerk):
    client, member = visit(clerk), Member.objects.first()
    address = f"/admin/members/member/{member.pk}/edit/"
    client.post(address, form_of(client.get(address)) | {"rib": f"MA64 {rib(2)}"})
    listed = client.get("/admin/allocation/holding/?season=2021")
    assert "(C1-001) · Member C1-002" in part(listed, "shared-accounts")
    for page in (listed, client.get(f"/admin/members/member/{member.pk}/")):
        assert rib(2) not in text(page) and f"••••{rib(2)[-4:]}" in text(page)
