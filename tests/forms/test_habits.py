"""What each habit of the forms means for the person who types."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from threading import Thread

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.utils import timezone, translation
from django.utils.formats import date_format

from allocation.actions.awards import give_up_award
from allocation.actions.stays.attendance import note_attendance
from allocation.actions.stays.booking import keep_waiting
from allocation.models import Appeal, Payment, Proof
from allocation.models.guide import CentreGuide
from allocation.results.calls import to_call
from allocation.results.stays.wishes import wishes_of
from members.actions.bank import document_of
from members.admin.date_fields import ClockField, DayField, MomentField
from members.models import AccessCode, TrailEntry
from members.models.submissions import KeptFile
from members.tasks.tidying import forget_what_has_expired
from tests import clock
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.pages import form_of, text
from tests.photos import photo_file

pytestmark = [pytest.mark.django_db, pytest.mark.scenario]
STALE = "This has changed since you opened the page"
BANK = "/me/bank-account/"


@pytest.mark.parametrize("language", ["ar", "fr", "en"])
def test_a_date_is_taken_back_as_a_page_prints_it(language):
    moment = timezone.make_aware(datetime(1980, 3, 1, 14, 5, 9))
    with translation.override(language):
        for format in ("DATE_FORMAT", "SHORT_DATE_FORMAT"):
            assert DayField().clean(date_format(moment, format)) == date(1980, 3, 1)
        for format in ("DATETIME_FORMAT", "SHORT_DATETIME_FORMAT"):
            assert MomentField().clean(date_format(moment, format)) == moment


def test_dates_and_times_are_read_in_any_digits():
    assert DayField().clean("٠٤/٠٣/١٩٨٠") == date(1980, 3, 4)
    assert str(ClockField().clean("١٤h٣٠")) == "14:30:00"


@pytest.mark.parametrize("typed", ["04/03/80", "31/02/1980", "04/13/1980", "29000", "soon"])
def test_a_date_in_doubt_is_asked_for_again(typed):
    with pytest.raises(ValidationError, match="valid date"):
        DayField().clean(typed)


@pytest.mark.parametrize("typed", ["00412", "412", "٤١٢"])
def test_the_auditor_finds_a_member_however_the_number_is_typed(visit, auditor, typed):
    make.member("00412")
    page = visit(auditor).get("/audit/trail/", {"member_number": typed}).context["page"]
    assert [entry.member_number for entry in page] == ["00412"]


@pytest.fixture
def stays(db):
    """In June. The first family has the first week, and the second has the next."""
    clock.set_to(2021, 6, 10)
    season = make.season()
    weeks = residence(season, [1, 1])
    families = guests(season, [weeks[:1]], [weeks[:1], weeks[1:]])
    make.published(season, "resort")
    return season, weeks, [season.awards.get(member=each) for each in families]


def test_giving_up_ends_only_the_stay_that_the_page_showed(stays, visit):
    season, weeks, (first, second) = stays
    keep_waiting(award=second, wanted=True, actor=None)
    client = visit(make.account(second.member))
    left_open = form_of(client.get("/me/2021/give-up/"))
    give_up_award(award=first, actor=None)
    answer = client.post("/me/2021/give-up/", left_open)
    assert STALE in text(answer)
    assert housed(season) == {"C1-002": weeks[0]}
    client.post("/me/2021/give-up/", form_of(answer))
    assert housed(season) == {}


@pytest.fixture
def arrivals(stays):
    clock.set_to(2021, 7, 20)
    return f"/admin/allocation/residence/2021/centre/{stays[1][0].residence.centre_id}/arrivals/"


def attendance(season):
    return list(season.awards.order_by("week__arrival").values_list("attendance", flat=True))


def test_one_press_saves_the_ticks_of_two_weeks(stays, arrivals, visit, clerk):
    season, _weeks, (first, second) = stays
    page = (client := visit(clerk)).get(arrivals)
    assert page.text.partition("<main")[2].count("<form") == 1
    ticks = {f"stay-{first.pk}": "came", f"stay-{second.pk}": "no_show"}
    client.post(arrivals, form_of(page) | ticks)
    assert attendance(season) == ["came", "no_show"]


def test_an_old_list_of_arrivals_undoes_no_correction(stays, arrivals, visit, clerk):
    season, _weeks, (first, second) = stays
    note_attendance(award=first, came=False, actor=None)
    left_open = form_of((client := visit(clerk)).get(arrivals))
    note_attendance(award=first, came=True, actor=None)
    client.post(arrivals, left_open | {f"stay-{second.pk}": "came"})
    assert attendance(season) == ["came", "came"]


def test_a_tick_that_contradicts_a_colleagues_is_named(stays, arrivals, visit, clerk):
    season, _weeks, (first, second) = stays
    left_open = form_of((client := visit(clerk)).get(arrivals))
    note_attendance(award=first, came=True, actor=None)
    ticks = {f"stay-{first.pk}": "no_show", f"stay-{second.pk}": "came"}
    answer = text(client.post(arrivals, left_open | ticks, follow=True))
    assert "(C1-001) · Someone noted" in answer
    assert "Your other ticks are saved" in answer
    assert attendance(season) == ["came", "came"]


@pytest.fixture
def wishing(visit):
    """A member's request for a stay, with no wish yet."""
    season = make.open_season()
    weeks = residence(season, [1, 1])
    member = make.member("007")
    request = make.request(season, member, service="resort")
    return visit(make.account(member)), f"/me/{season.year}/wishes/", request, weeks


def wished(request):
    return [wish.dates for wish in wishes_of(request).values()]


def test_going_back_and_saving_changes_the_wish_that_was_just_made(wishing):
    client, page, request, (first, second) = wishing
    address = f"{page}?residence={first.residence_id}"
    before_saving = form_of(client.get(address))
    client.post(address, before_saving | {"week": first.arrival})
    # One browser goes back to the page as it was, and another loads it again.
    assert STALE in text(client.post(address, before_saving | {"week": second.arrival}))
    reloaded = client.get(address)
    assert "Wish 1 is already for this residence" in text(reloaded)
    client.post(address, form_of(reloaded) | {"week": second.arrival})
    assert wished(request) == [[second.arrival]]
    client.post(address, form_of(client.get(address)) | {"week": first.arrival, "besides": ""})
    assert wished(request) == [[second.arrival], [first.arrival]]


def test_a_suggested_week_joins_the_weeks_already_wished_for(wishing):
    client, page, _request, (first, second) = wishing
    address = f"{page}?residence={first.residence_id}"
    client.post(address, {"week": first.arrival})
    options = client.get(f"{address}&week={second.pk}").context["options"]
    assert [option.ticked for option in options] == [True, True]


@pytest.mark.parametrize("button", ["finish", "add", "edit", "remove"])
def test_every_button_of_the_wishes_saves_a_changed_party(wishing, button):
    client, page, request, (first, _second) = wishing
    client.post(f"{page}?residence={first.residence_id}", {"week": first.arrival})
    pressed = {button: next(iter(wishes_of(request))), "party": "٣"}
    assert client.post(page, form_of(client.get(page)) | pressed).status_code == 302
    request.refresh_from_db()
    assert request.party == 3


def test_finishing_with_too_large_a_party_says_so(wishing):
    client, page, _request, (first, _second) = wishing
    client.post(f"{page}?residence={first.residence_id}", {"week": first.arrival})
    assert "beds" in text(client.post(page, form_of(client.get(page)) | {"finish": "", "party": 9}))


@pytest.fixture
def paying(visit, clerk):
    season = make.season(amount=3000)
    make.applicants(season, 1)
    address = f"/admin/allocation/holding/{make.published(season).awards.get().pk}/paid/"
    client = visit(clerk)

    def pay(page=None, **typed):
        typed = {"amount": "1 000", "method": "cheque"} | typed
        return client.post(address, form_of(page or client.get(address)) | typed)

    return pay


def paid():
    return list(Payment.objects.order_by("pk").values_list("amount", flat=True))


@pytest.mark.parametrize(
    ("first", "again"),
    [({}, {}), ({"reference": "CH 12"}, {"reference": "ch-12", "amount": "999"})],
)
def test_a_sum_that_is_typed_again_is_recorded_only_if_it_is_another(paying, first, again):
    paying(**first)
    answer = paying(**again)
    assert "MAD is already on record" in text(answer)
    assert paid() == [1000]
    box = f"besides-{Payment.objects.get().pk}"
    assert paying(answer, **again, **{box: "on"}).status_code == 302
    assert len(paid()) == 2


def test_two_cheques_of_one_sum_need_no_question(paying):
    paying(reference="CH 12")
    paying(reference="CH 13")
    assert paid() == [Decimal(1000)] * 2


@pytest.mark.django_db(transaction=True)
def test_two_taps_at_once_hand_out_one_code(clerk):
    make.member("007")
    clients = [Client(), Client()]
    for client in clients:
        client.force_login(clerk)
    form = form_of(clients[0].get("/admin/access/")) | {"member": "007"}
    statuses = []

    def tap(client):
        statuses.append(client.post("/admin/access/", form).status_code)
        connection.close()

    taps = [Thread(target=tap, args=[client]) for client in clients]
    for each in taps:
        each.start()
    for each in taps:
        each.join()
    assert sorted(statuses) == [200, 302]
    assert AccessCode.objects.count() == 1


def test_an_old_page_that_is_sent_again_does_not_say_that_it_was_saved(visit):
    member = make.member("007")
    client, password = visit(make.account(member)), {"password": make.PASSWORD}
    first = form_of(client.get(BANK)) | password | {"rib": rib(1)}
    client.post(BANK, first, follow=True)
    client.post(BANK, form_of(client.get(BANK)) | password | {"rib": rib(2)}, follow=True)
    clock.move_to(timezone.now() + timedelta(minutes=1))
    answer = text(client.post(BANK, first, follow=True))
    assert "nothing was done" in answer
    assert "is saved" not in answer
    member.refresh_from_db()
    assert member.rib == rib(2)


def test_a_form_that_was_refused_can_be_sent_again(visit, clerk):
    client, address = visit(clerk), "/admin/members/benefit/add/"
    form = form_of(client.get(address)) | {"member": "007", "year": 2015}
    assert "No member has this number" in text(client.post(address, form))
    member = make.member("007")
    client.post(address, form)
    assert member.benefits.count() == 1


def test_someone_who_was_signed_out_reads_that_nothing_was_saved(visit):
    client = visit(make.account(make.member("007")))
    form = form_of(client.get(BANK))
    client.logout()
    assert "what you sent was not saved" in text(client.post(BANK, form, follow=True))


@pytest.fixture
def mistyped(visit):
    """A member sent their bank's document with a wrong password."""
    member = make.member("007")
    client = visit(make.account(member))
    typed = {"rib": rib(1), "document": photo_file(), "password": "a slip"}
    answer = client.post(BANK, form_of(client.get(BANK)) | typed)
    assert "Still attached" in text(answer)
    return member, client, form_of(answer) | {"password": make.PASSWORD}


def has_document(member):
    member.refresh_from_db()
    return document_of(member).exists()


def test_the_banks_document_outlasts_a_mistyped_password(mistyped):
    member, client, form = mistyped
    again = client.post(BANK, form | {"password": "another slip"})
    client.post(BANK, form_of(again) | {"password": make.PASSWORD})
    assert has_document(member)
    assert not KeptFile.objects.exists()


def test_a_kept_file_can_be_left_out(mistyped):
    member, client, form = mistyped
    del form["document-kept"]
    assert client.post(BANK, form).status_code == 302
    assert not has_document(member)


def test_a_file_that_is_no_longer_kept_is_asked_for(mistyped):
    member, client, form = mistyped
    clock.move_to(timezone.now() + timedelta(hours=2, minutes=1))
    forget_what_has_expired()
    assert not KeptFile.objects.exists()
    client.force_login(member.user)
    assert "Attach it again" in text(client.post(BANK, form))


def test_nobody_else_can_use_a_kept_file(mistyped, visit):
    other = make.member("008")
    answer = visit(make.account(other)).post(BANK, mistyped[2])
    assert "Attach it again" in text(answer)
    assert not has_document(other)


def test_a_centres_text_and_photo_are_saved_together(visit, clerk):
    centre = residence(make.season(), [1])[0].residence.centre
    client, address = visit(clerk), f"/admin/allocation/residence/2021/centre/{centre.pk}/guide/"
    client.post(address, form_of(client.get(address)) | {"town": "Agadir", "photos": photo_file()})
    removal = {"remove": centre.photos.get().pk, "description_en": "By the sea"}
    client.post(address, form_of(client.get(address)) | removal)
    guide = CentreGuide.objects.get()
    assert (guide.town, guide.description_en, centre.photos.count()) == ("Agadir", "By the sea", 0)


class TestAnAppeal:
    ADDRESS = "/me/2021/appeal/children/"

    @pytest.fixture(autouse=True)
    def sent(self, visit):
        """It says three children, and its photo has outlasted an error."""
        season = make.season()
        self.member = make.applicants(season, 1)[0]
        make.published(season)
        self.client = visit(make.account(self.member))
        faulty = self.send(value="three", proof=photo_file())
        self.client.post(self.ADDRESS, form_of(faulty) | {"value": "3"})
        self.appeal = Appeal.objects.get()
        self.staff_page = f"/admin/allocation/appeal/{self.appeal.pk}/"

    def send(self, **typed):
        return self.client.post(self.ADDRESS, form_of(self.client.get(self.ADDRESS)) | typed)

    def withdraw(self):
        address = f"{self.ADDRESS}withdraw/"
        return self.client.post(address, form_of(self.client.get(address)), follow=True)

    def test_is_corrected_and_keeps_its_proof_and_its_date(self):
        assert form_of(self.client.get(self.ADDRESS))["value"] == "3"
        self.send(value="2")
        now = Appeal.objects.get()
        assert (now.claimed_value, now.created_at) == ("2", self.appeal.created_at)
        assert Proof.objects.get().appeal == now
        assert TrailEntry.objects.latest("number").type == "appeal.corrected"

    def test_is_upheld_only_as_the_clerk_read_it(self, visit, clerk):
        left_open = form_of((staff := visit(clerk)).get(self.staff_page))
        self.send(value="9")
        answer = staff.post(self.staff_page, left_open | {"verdict": "uphold"})
        assert STALE in text(answer)
        assert Appeal.objects.get().status == "open"

    def test_that_was_answered_meanwhile_is_not_sent_anew_unasked(self, visit, clerk):
        left_open = form_of(self.client.get(self.ADDRESS))
        visit(clerk).post(self.staff_page, {"verdict": "decline", "answer": "No proof"})
        assert "answered or withdrawn" in text(
            self.client.post(self.ADDRESS, left_open | {"value": "2"})
        )
        assert Appeal.objects.get().claimed_value == "3"

    def test_that_is_withdrawn_gets_no_answer_and_can_be_made_again(self, visit, clerk):
        assert "Withdrawn" in text(self.withdraw())
        answer = visit(clerk).post(self.staff_page, {"verdict": "uphold"})
        assert "has been withdrawn" in text(answer)
        assert "has been answered" not in text(self.client.get("/me/2021/"))
        self.send(value="2")
        statuses = Appeal.objects.order_by("pk").values_list("status", flat=True)
        assert list(statuses) == ["withdrawn", "open"]

    def test_that_staff_withdraw_needs_a_reason_and_the_member_is_told(self, visit, clerk):
        address = f"/admin/members/member/{self.member.pk}/page/2021/appeal/children/withdraw/"
        form = form_of((staff := visit(clerk)).get(address))
        assert "required" in text(staff.post(address, form))
        staff.post(address, form | {"reason": "Your letter of 3 June"})
        assert "Your letter of 3 June" in text(self.client.get("/me/appeals/"))
        assert self.member.pk in to_call(self.appeal.season).values_list("member", flat=True)

    def test_that_is_answered_cannot_be_withdrawn(self, visit, clerk):
        address = f"{self.ADDRESS}withdraw/"
        left_open = form_of(self.client.get(address))
        visit(clerk).post(self.staff_page, {"verdict": "uphold"})
        assert "already been answered" in text(self.client.post(address, left_open, follow=True))
        assert Appeal.objects.get().status == "upheld"
