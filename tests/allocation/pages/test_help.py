"""The guides say the same in each language, and use the words that the pages use."""

import re

import pytest
from django.conf import settings
from django.urls import get_resolver
from django.utils import translation

from allocation.pages.help import SECTIONS
from allocation.wording.guides import guide
from tests.pages import heading, part

GUIDES = pytest.mark.parametrize("name", SECTIONS)
TRANSLATIONS = pytest.mark.parametrize("language", ["fr", "ar"])


def outline(name, language):
    """For each section, its paragraphs, steps, rows, pictures and links."""
    pattern = r'<(p|li|tr|img)\b|href="(.*?)"'
    return [(s.anchor, re.findall(pattern, s.html)) for s in guide(name, language).sections]


def labels(name, language):
    """What is in bold names a button, a link or a page. Spaces of any kind are equal."""
    source = (settings.HELP_DIR / f"{name}.{language}.md").read_text(encoding="utf-8")
    return {" ".join(label.split()) for label in re.findall(r"\*\*(.+?)\*\*", source, re.DOTALL)}


@GUIDES
@TRANSLATIONS
def test_a_translation_has_the_sections_of_the_english(name, language):
    assert outline(name, language) == outline(name, "en")


@GUIDES
@TRANSLATIONS
def test_a_guide_calls_each_button_what_the_site_calls_it(name, language):
    """After rewording a button, reword it in docs/help/ too, in the three languages."""
    with translation.override(language):
        on_the_site = {" ".join(translation.gettext(each).split()) for each in labels(name, "en")}
    assert labels(name, language) == on_the_site


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from route_names(pattern.url_patterns, inner)
        else:
            yield f"{namespace}{pattern.name}"


@GUIDES
def test_every_link_leads_from_a_page_that_exists_to_a_section_that_does(name):
    assert list(SECTIONS[name]) == [section.anchor for section in guide(name, "en").sections]
    routes = list(route_names(get_resolver().url_patterns))
    for beginnings in SECTIONS[name].values():
        for beginning in beginnings:
            assert any(route.startswith(beginning) for route in routes), beginning


def test_a_page_links_to_its_section_in_the_readers_language(visit, clerk):
    desk = visit(clerk)
    assert b'href="/admin/help/#appeal"' in desk.get("/admin/allocation/appeal/").content
    french = desk.get("/admin/help/", headers={"accept-language": "fr"})
    assert part(french, "returned").startswith("Un virement est revenu")
    assert b'href="/help/#sign-in"' in visit(None).get("/me/sign-in/").content
    assert heading(visit(None).get("/help/", headers={"accept-language": "ar"})) == "دليل المنخرط"


def test_every_picture_is_served_and_no_other_file(visit):
    client = visit(None)
    html = "".join(
        section.html
        for name in SECTIONS
        for language, _name in settings.LANGUAGES
        for section in guide(name, language).sections
    )
    pictures = re.findall(r'<img [^>]*src="(.*?)"', html)
    assert len(set(pictures)) == 9
    for address in pictures:
        assert b"".join(client.get(address).streaming_content).startswith(b"\x89PNG")
    assert client.get("/help/images/staff.en.md").status_code == 404
