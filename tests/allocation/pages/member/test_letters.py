import pytest

from allocation.actions.awards import give_up_award, revoke_award
from allocation.actions.publishing import retract_run
from allocation.models import Award
from allocation.pages.member.letters import GUESSES
from allocation.wording.letter_codes import ALPHABET, letter_of
from tests import factories as make
from tests.pages import part, text

pytestmark = pytest.mark.django_db

HOLDS, LAPSED, UNKNOWN = "letter still holds", "no longer holds", "We do not know this code"


@pytest.fixture
def members():
    season = make.season(subsidies=1)
    found = make.applicants(season, 3)
    make.request(season, excluded := make.member("X-9"), exclusion_reason="False papers")
    make.published(season)
    return [*found, excluded]


@pytest.fixture
def code(as_member):
    return lambda member: part(as_member(member).get("/me/2021/letter/"), "code")


@pytest.fixture
def check(client):
    """As a visitor who is not signed in."""
    return lambda code, number="": client.post(
        "/me/check/", {"code": code, "member_number": number}
    )


def test_the_letter_names_the_member_the_result_and_the_score(as_member, members):
    letter = text(as_member(members[0]).get("/me/2021/letter/"))
    assert "Member C1-001 Member number C1-001 Season 2021" in letter
    assert "You are selected: subsidy number 1" in letter
    assert members[0].decisions.get().score in letter


def test_a_visitor_learns_the_season_and_the_decision_and_nothing_else(members, code, client):
    for member, says in zip(members, ("Selected", "Waiting", "Waiting", "No subsidy"), strict=True):
        page = client.get("/me/check/", {"code": code(member)})
        assert part(page, "verdict") == (
            "The 2021 season This code is genuine, and its letter still holds "
            f"What the letter should say {says} "
            "To be sure whose letter it is, add the member number below."
        )
        assert member.name.encode() not in page.content


def test_a_letter_stops_holding_when_the_decision_changes(members, code, check):
    codes = [code(member) for member in members]
    give_up_award(award=Award.objects.get(), actor=None)
    assert [HOLDS in text(check(each)) for each in codes] == [False, False, True, True]
    promoted = code(members[1])
    assert HOLDS in text(check(promoted))
    revoke_award(award=Award.objects.get(status="held"), reason="Fraud", actor=None)
    assert LAPSED in text(check(promoted))
    assert part(check(promoted), "verdict") == part(check(codes[0]), "verdict")


def test_no_letter_outlives_a_retraction(members, code, check):
    codes, run = [code(member) for member in members], Award.objects.get().run
    retract_run(run=run, reason="A mistake", actor=None)
    make.published(run.season)
    assert all(LAPSED in text(check(each)) for each in codes)
    assert HOLDS in text(check(code(members[0])))


def test_a_code_with_any_one_character_changed_is_unknown(members, code):
    right = code(members[1]).replace("-", "")
    forged = {right[:i] + c + right[i + 1 :] for i in range(len(right)) for c in ALPHABET}
    assert [each for each in forged if letter_of(each)] == [right]


def test_a_code_is_read_as_people_type_it(members, code, check):
    right = code(members[0])
    arabic = right.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩"))
    lookalike = right.lower().replace("-", " ").replace("0", "o").replace("1", "l")
    assert all(HOLDS in text(check(typed)) for typed in (f"\u200f{arabic} ", lookalike))


@pytest.mark.parametrize("typed", ["A", "Z" * 20, "é" * 20, "<b>", "²" * 20])
def test_anything_else_is_unknown(check, typed):
    assert UNKNOWN in text(check(typed))


def test_letters_survive_a_change_of_key_that_keeps_the_old_one(members, code, settings):
    printed, old = code(members[0]), settings.SECRET_KEY
    settings.SECRET_KEY = "another"
    assert letter_of(printed) is None
    settings.SECRET_KEY_FALLBACKS = [old]
    assert letter_of(printed).holds


def test_a_borrowed_code_is_caught_and_numbers_cannot_be_tried_in_turn(members, code, check):
    printed = code(members[0])
    assert "issued to the member number that you gave" in text(check(printed, "c1-001"))
    for _guess in range(GUESSES):
        assert "was not issued to that member number" in text(check(printed, "C1-002"))
    assert "Too many attempts" in text(check(printed.lower(), "C1-001"))
    assert HOLDS in text(check(printed))
