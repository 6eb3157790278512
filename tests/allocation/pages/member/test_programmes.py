"""What members and the public read where there are programmes beside the summer."""

import json
import re
from io import BytesIO
from zipfile import ZipFile

import pytest

from allocation.files.own_data import write_own_data
from allocation.mail.composing import as_mail, as_text, draft_of
from allocation.models import Notice
from allocation.pages.letters import letter_sheets
from allocation.results.standing import standing_in, standings_of
from allocation.wording.letter_codes import code_of
from members.actions.programmes import save_programme
from members.models.programme import Programme
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence, wish
from tests.allocation.criteria.made import AMOUNT, WAITED, own_fact
from tests.pages import heading, part, text

pytestmark = pytest.mark.scenario
NAMES = {"en": "Eid grant", "fr": "Aide de l’Aïd", "ar": "منحة العيد"}
SUMMER_WORDS = re.compile("summer|estiv|[dl]’été|صطياف|صيف", re.IGNORECASE)


def eid_season(**settings):
    names = {"name": NAMES["en"], "name_fr": NAMES["fr"], "name_ar": NAMES["ar"]}
    programme = Programme(code="eid", description="For the <feast>.", **names)
    save_programme(programme=programme, actor=None)
    return make.season(programme="eid", **settings)


@pytest.fixture
def member(db):
    """Selected in both seasons of 2021."""
    member = make.member("M1", email="m1@example.org")
    for season in (make.season(amount=3000), eid_season(amount=800, offer_days=5)):
        make.request(season, member)
        make.published(season)
    return member


def test_the_first_page_says_who_qualifies_and_for_how_much(as_member):
    own_fact()
    low = {"name": "Low income", "any": [{"fact": "income", "at_most": 5000}]}
    eid_season(criteria={"conditions": [low], "levels": [[WAITED]], "amount": AMOUNT})
    make.season(amount=3000)
    clock.set_to(2021, 5, 10)

    def page_of(number, **facts):
        return as_member(make.member(number, children=2, facts=facts)).get("/me/")

    page = page_of("M1", income=4000)
    card = part(page, "season-2021-eid")
    assert "Eid grant 2021 For the <feast>. As our records stand, you meet the conditions" in card
    assert "2 600" in card
    assert "3 000" in part(page, "season-2021")
    assert part(page, "apply-2021-eid") == "Apply"
    page = page_of("M2", income=9000)
    assert "“Low income” is not met" in part(page, "season-2021-eid")
    assert part(page, "apply-2021-eid") is None
    assert "We cannot tell yet" in part(page_of("M3"), "season-2021-eid")


def test_the_first_page_shows_each_award_and_starts_no_offer(member, as_member):
    offer = member.awards.get(season__programme="eid")
    client = as_member(member)
    page = client.get("/me/")
    assert "Amount: 800 MAD" in part(page, "season-2021-eid")
    assert "Amount: 3 000 MAD" in part(page, "season-2021")
    offer.refresh_from_db()
    assert offer.answer_by is None
    assert part(client.get("/me/2021-eid/"), "overview") == "All programmes"
    offer.refresh_from_db()
    assert offer.answer_by


def test_a_grant_offers_no_stay(as_member):
    season, member = eid_season(), make.member("M1")
    clock.set_to(2021, 5, 10)
    client = as_member(member)
    assert "stay" not in text(client.get("/me/2021-eid/apply/"))
    client.post("/me/2021-eid/apply/", {"service": "resort"})
    assert not season.requests.exists()
    client.post("/me/2021-eid/apply/", {"service": "subsidy"})
    page = client.get("/me/2021-eid/")
    assert heading(page) == "Your request was received"
    assert "Change the service" not in text(page)
    clock.set_to(2021, 6, 10)
    claim = text(as_member(make.member("M2")).get("/me/2021-eid/appeal/request/"))
    assert "Subsidy" in claim
    assert "stay" not in claim


@pytest.mark.parametrize("language", NAMES)
@pytest.mark.parametrize("service", ["subsidy", "resort"])
def test_each_page_names_the_programme_and_never_the_summer(as_member, service, language):
    season, member = eid_season(amount=800), make.member("M1", language=language)
    make.request(season, member, service=service)
    if service == "resort":
        wish(season, member, residence(season, [1]))

    def read(*paths):
        client = as_member(member)
        for path in paths:
            page = text(client.get(path, headers={"accept-language": language}))
            assert NAMES[language] in page, path
            assert not SUMMER_WORDS.search(page), path

    def own(*names):
        return [f"/me/2021-eid/{name}" for name in ("", "my-receipt/", "appeal/", *names)]

    clock.set_to(2021, 5, 10)
    read("/", "/me/", *own("apply/", "facts/", "withdraw/"))
    clock.set_to(2021, 6, 10)
    make.published(season, service)
    check = f"/me/check/?code={code_of(standings_of(member)[0])}"
    read("/", "/me/", "/me/appeals/", check, *own("why/", "letter/", "give-up/"))


def test_a_notice_and_a_letter_name_the_programme_in_each_language(member, rf):
    notice = member.notices.get(season__programme="eid", kind=Notice.Kind.PUBLICATION)
    draft = draft_of(notice)
    mail = as_mail(draft)
    sheets = letter_sheets(rf.get("/"), standing_in(standings_of(member), "2021-eid"), member)
    assert len(sheets) > 1
    for language, sheet in sheets:
        label = f"{NAMES[language]} 2021"
        assert label in sheet
        assert label in mail.subject
        assert label in mail.body
    assert not SUMMER_WORDS.search(mail.subject + mail.body)
    member.language = "ar"
    notice.member = member
    assert NAMES["ar"] in as_text(draft_of(notice))


def test_only_a_receipt_outside_the_summer_names_a_programme(member, as_member):
    client = as_member(member)
    assert "programme" not in client.get("/me/2021/receipt/").json()
    assert client.get("/me/2021-eid/receipt/").json()["programme"] == "eid"
    assert "Programme" not in part(client.get("/me/2021/my-receipt/"), "sealed")
    assert "Programme Eid grant Season 2021" in text(client.get("/me/2021-eid/my-receipt/"))


def test_stays_of_two_programmes_have_their_own_events_and_prices(as_member):
    summer, other = make.season(), eid_season()
    (member,) = guests(summer, [residence(summer, [1], price=700)])
    make.request(other, member, service="resort")
    wish(other, member, residence(other, [1], centre="Ifrane", price=400))
    make.published(summer, "resort")
    make.published(other, "resort")
    client = as_member(member)
    files = [client.get(f"/me/{key}/calendar/").content.decode() for key in ("2021", "2021-eid")]
    assert len({re.search("UID:(.*)", file)[1] for file in files}) == 2
    assert "Eid grant 2021" in files[1]
    page = client.get("/me/centres/")
    assert "700" in part(page, "centres")
    assert "Eid grant" in part(page, "elsewhere")
    assert "400" in part(client.get("/me/centres/?programme=eid"), "centres")
    assert part(client.get("/me/centres/?programme=nothing"), "centres")


def test_own_data_names_the_programme_of_each_benefit(member):
    make.benefit(member, 2019, programme="eid")
    make.benefit(member, 2018)
    file = BytesIO()
    write_own_data(member, file)
    held = json.loads(ZipFile(file).read("my-data.json"))
    benefits = [(row["year"], row["programme"]) for row in held["Benefit history"]]
    assert benefits[:2] == [("2018", "Summer"), ("2019", "Eid grant")]
    assert {row["season"] for row in held["Requests"]} == {"Summer 2021", "Eid grant 2021"}


def test_the_public_page_has_each_programme(member, visit):
    page = visit(None).get("/")
    assert "For the <feast>." in text(page)
    assert "Summer 2021" in part(page, "current")
    assert "Eid grant 2021" in part(page, "current-eid")
    assert "800" in part(page, "rules-eid")
    assert part(page, "results-2021").startswith("Summer · Results of 2021")
    assert part(page, "results-2021-eid").startswith("Eid grant · Results of 2021")
    ids = re.findall(r' id="([^"]+)"', page.content.decode())
    assert len(ids) == len(set(ids))
