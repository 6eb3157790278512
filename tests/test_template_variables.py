"""The check of undefined template variables can fail, and leaves a page as it is."""

import subprocess
import sys
from types import SimpleNamespace

import pytest
from django.template import Context, Origin, Template

from tests.processes import ROOT
from tests.template_variables import OUR_TEMPLATES, take_faults


def render(source, folder=OUR_TEMPLATES):
    template = Template("{% load i18n %}\n" + source, Origin(str(folder / "page.html")))
    context = {"member": SimpleNamespace(name="Amina", award=None), "errors": {}}
    return template.render(Context(context)).strip()


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("{{ memebr }}", "memebr"),
        ("{{ memebr|upper }}", "memebr"),
        ("{{ member.nmae }}", "member.nmae"),
        ("{{ member.nmae|default:'' }}", "member.nmae"),
        ("{{ member.award.number }}", "member.award.number"),
        ("{{ errors.name }}", "errors.name"),
        ("{% if member.nmae %}x{% endif %}", "member.nmae"),
        ("{% if member %}{{ year }}{% endif %}", "year"),
        ("{% if member.award|default:other %}x{% endif %}", "other"),
        ("{% for row in rows %}x{% endfor %}", "rows"),
        ("{% with name=nmae %}{% endwith %}", "nmae"),
        ("{% blocktranslate %}{{ year }}{% endblocktranslate %}", "year"),
    ],
)
def test_an_undefined_variable_is_noted_with_its_place(source, name):
    assert render(source) == ""
    assert take_faults() == [f"templates/page.html:2: the variable {name} is undefined"]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("{{ member.name }}", "Amina"),
        ("{{ intro|default:'none' }}", "none"),
        ("{% firstof heading member.name %}", "Amina"),
        ("{% firstof member.member.name member.name %}", "Amina"),
        ("{% if intro %}{{ intro }}{% else %}none{% endif %}", "none"),
        ("{% if member.award.number or errors.name %}x{% else %}none{% endif %}", "none"),
        ("{% blocktranslate with who=member.name %}{{ who }}{% endblocktranslate %}", "Amina"),
    ],
)
def test_a_template_may_ask_whether_a_name_is_there(source, shown):
    assert render(source) == shown
    assert take_faults() == []


def test_the_templates_of_other_packages_are_left_alone(tmp_path):
    assert render("{{ memebr }}", tmp_path) == ""
    assert take_faults() == []


@pytest.mark.slow
def test_a_test_that_renders_an_undefined_variable_fails(tmp_path):
    (tmp_path / "conftest.py").write_text(
        "from tests.conftest import no_template_variable_is_undefined, templates_are_watched\n"
    )
    careless = tmp_path / "test_careless.py"
    careless.write_text(
        "from django.template.loader import render_to_string\n"
        "def test_page():\n"
        "    render_to_string('shared/changes.html', {})\n"
    )
    options = ["-c", "pyproject.toml", f"--confcutdir={tmp_path}", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *options, careless]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == pytest.ExitCode.TESTS_FAILED
    assert "the variable changes is undefined" in done.stdout
