import pytest
from django.template import TemplateSyntaxError, engines
from django.utils import translation
from django.utils.safestring import mark_safe

from members.models import Member


def page(body, named=""):
    opening = "{% load i18n same_for_all %}{% same_for_all " + named + " %}"
    source = opening + body + "{% endsame_for_all %}"
    return engines["django"].from_string(source + "|{{ name }}")


def test_a_kept_piece_sees_nothing_of_the_visitor(rf):
    kept = page("{{ name }}{{ request.path }}{{ csrf_token }}")
    assert kept.render({"name": "Amina"}, rf.get("/me/2026/")) == "|Amina"
    assert kept.render({"name": "Omar"}, rf.get("/me/")) == "|Omar"


def test_each_language_keeps_its_own_piece():
    kept = page('{{ LANGUAGE_CODE }} {% translate "Score" %}')
    for language in ("ar", "en", "fr", "ar", "en"):
        with translation.override(language):
            assert kept.render() == f"{language} {translation.gettext('Score')}|"


def test_a_piece_follows_the_values_that_it_names_and_sees_no_other():
    kept = page("{{ count }} children{{ name }}", named="count=children")
    for name, children in (("Amina", 2), ("Omar", 3), ("Salma", 2)):
        assert kept.render({"name": name, "children": children}) == f"{children} children|{name}"


def test_text_is_escaped_although_equal_text_was_once_marked_safe():
    kept = page("{{ text }}", named="text=text")
    assert kept.render({"text": mark_safe("<b>")}) == "<b>|"
    assert kept.render({"text": "<b>"}) == "&lt;b&gt;|"


def test_a_record_is_refused_because_it_could_change_unseen():
    with pytest.raises(TypeError, match="Name its fields"):
        page("{{ member.name }}", named="member=member").render({"member": Member(pk=1)})


def test_a_value_needs_a_name():
    with pytest.raises(TemplateSyntaxError, match="name=value"):
        page("{{ year }}", named="year")
