"""What texts cost."""

import pytest
from django.utils import translation

from allocation.mail.composing import as_text, draft_of
from allocation.mail.drafts import Draft
from allocation.mail.notices import _subject
from allocation.mail.sending import send_pending
from allocation.mail.text_parts import in_gsm_alphabet, parts_of
from allocation.models import Notice
from members.models import AccountMail, Member
from members.register.channels import channel_to
from tests import factories as make

PHONE = "+212612345671"
SITE = "https://estivage.fondation.example"


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        *(("é" * 160, 1), ("é" * 161, 2), ("é" * 306, 2), ("é" * 307, 3)),
        *(("€" * 80, 1), ("€" * 81, 2)),
        *(("ب" * 70, 1), ("ب" * 71, 2), ("ب" * 135, 3), ("’" + "a" * 70, 2)),
    ],
)
def test_parts(text, parts):
    assert parts_of(text) == parts


def test_french_is_spelt_in_the_gsm_alphabet_and_arabic_is_kept():
    assert in_gsm_alphabet("d’été · vœux reçus\xa0: août") == "d'été - voeux recus : aout"
    assert in_gsm_alphabet("غُيّر ’") == "غُيّر ’"


@pytest.mark.parametrize("language", ["ar", "fr", "en"])
def test_every_notice_fits_one_part_with_its_link(language):
    link = f"{SITE}/me/appeals/"
    for kind in Notice.Kind:
        with translation.override(language):
            about = _subject(kind)
            subject = f"{translation.gettext('Summer Subsidies')} · 2021 · {about}"
        text = as_text(Draft(Member(language=language), PHONE, [subject, link].copy))
        assert (parts_of(text), text.endswith(link)) == (1, True), kind


@pytest.mark.parametrize("language", ["ar", "fr", "en"])
def test_every_warning_fits_one_part(db, language):
    member = make.member("1", phone=PHONE, language=language, rib="007780000000000000000160")
    for kind in ("code", "opened", "reset", "email", "phone", "bank"):
        assert parts_of(as_text(draft_of(AccountMail(kind=kind, member=member)))) == 1, kind


@pytest.mark.parametrize(
    ("language", "unicode", "subject"),
    [
        ("fr", True, "Subventions d'été - 2021 - Votre résultat"),
        ("ar", True, "منح الاصطياف: نتيجتك"),
        ("ar", False, "Subventions d'été - 2021 - Votre résultat"),
    ],
)
def test_a_text_names_the_site_where_it_can(gateway, settings, language, unicode, subject):
    settings.SITE_URL, settings.MEMBER_LANGUAGES = SITE, ["fr"]
    settings.SMS_CARRIES_UNICODE = unicode
    make.applicants(season := make.season(), 1, phone=PHONE, language=language)
    make.published(season)
    send_pending()
    assert gateway.texts == [(PHONE, f"{subject}\n{SITE}/me/2021/")]


def test_the_rate_counts_parts(gateway, settings, later):
    settings.SITE_URL, settings.SMS_RATE = f"https://{'long.' * 10}example", (5, 60)
    make.applicants(season := make.season(), 4, phone=PHONE, language="ar")
    make.published(season)
    send_pending()
    assert [parts_of(text) for _to, text in gateway.texts] == [2, 2]
    later(minutes=61)
    assert len(gateway.texts) == 4


def test_only_mobiles_get_texts(gateway):
    mobiles = [PHONE, "+33612345678", "+12015550123"]
    premium, toll_free, landline = "+212891234567", "+212801234567", "+212537213737"
    numbers = [*mobiles, premium, "+33899123456", toll_free, landline]
    assert [number for number in numbers if channel_to(number)] == mobiles
