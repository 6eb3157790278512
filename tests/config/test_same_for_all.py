from django.template import engines
from django.utils import translation


def page(body):
    source = "{% load i18n same_for_all %}{% same_for_all %}" + body + "{% endsame_for_all %}"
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
