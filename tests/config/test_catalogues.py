import re
from datetime import date

import polib
import pytest
from django.utils import translation
from django.utils.formats import date_format

from tests import catalogues

languages = pytest.mark.parametrize("language", catalogues.PLURALS)
SLOT = re.compile(r"%\(\w+\)[-.\d]*[a-z]|%[sdr%]|\{\w*\}|</?\w+")


def test_strings_are_found_in_code_and_in_templates():
    found = catalogues.our_messages()
    assert found[None, "%(count)s child"][0] == "%(count)s children"
    assert (None, "Member %(member)s has two pins.") in found
    assert (None, "Filling rate: %(rate)s.") in found


def test_no_message_is_hidden_from_the_extractor():
    hidden = [
        f"{path.relative_to(catalogues.ROOT)}:{line}"
        for path in catalogues.python_sources()
        for line in catalogues.hidden_calls(path.read_text(encoding="utf-8"))
    ]
    assert hidden == []


@pytest.mark.parametrize(
    "code",
    [
        """f"{news}. {_('Not you?')}" """,
        """_(f"Hello {name}")""",
        """gettext_lazy("Hello %s" % name)""",
        """translation.gettext("Yes" if agreed else "No")""",
        """ngettext("One day", "Days: " + days, count)""",
    ],
)
def test_a_hidden_message_is_found(code):
    assert catalogues.hidden_calls(code) == [1]


@languages
def test_nothing_is_untranslated(language):
    assert [entry.msgid for entry in catalogues.updated(language).untranslated_entries()] == []


@languages
def test_the_compiled_catalogue_is_current(language):
    def texts(entries):
        return {(e.msgctxt, e.msgid): e.msgstr or dict(e.msgstr_plural) for e in entries}

    compiled = polib.mofile(catalogues.path_of(language).with_suffix(".mo"))
    assert texts(compiled) == texts(catalogues.updated(language).translated_entries()), (
        "make messages"
    )


@languages
def test_translations_keep_their_placeholders(language):
    for entry in catalogues.updated(language).translated_entries():
        if not entry.msgid_plural:
            assert set(SLOT.findall(entry.msgstr)) == set(SLOT.findall(entry.msgid)), entry.msgid
            continue
        slots = set(SLOT.findall(entry.msgid + entry.msgid_plural))
        *few, many = (set(SLOT.findall(text)) for _, text in sorted(entry.msgstr_plural.items()))
        assert many == set(SLOT.findall(entry.msgid_plural)), entry.msgid
        # "One" and "two" may be said in words, without the number.
        assert all(form <= slots and len(many - form) <= 1 for form in few), entry.msgid


def test_arabic_has_its_own_plural_for_two_few_and_many():
    with translation.override("ar"):
        forms = {
            translation.ngettext("%(count)s child", "%(count)s children", n) for n in (1, 2, 3, 11)
        }
    assert len(forms) == 4


def test_months_have_their_moroccan_names():
    with translation.override("ar"):
        assert date_format(date(2021, 8, 3)) == "3 غشت 2021"
