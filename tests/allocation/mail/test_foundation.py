import time

import pytest
from django.template.loader import render_to_string

from members.models import Foundation, TrailEntry
from tests import factories as make
from tests.pages import form_of, part, text

PAGE = "/admin/foundation/"
DETAILS = {
    "name": "Fondation des Œuvres",
    "name_ar": "مؤسسة الأعمال",
    "address": "1 rue du Port",
    "phone": "0537213737",
    "email": "us@example.org",
    "signatory": "La directrice",
}
SHOWN = "Fondation des Œuvres 1 rue du Port 05 37 21 37 37 us@example.org"


@pytest.fixture
def named(director, visit):
    client = visit(director)
    assert client.post(PAGE, form_of(client.get(PAGE)) | DETAILS).status_code == 302


def test_nothing_shows_until_it_is_set(server, season, client):
    make.published(season)
    assert server.new_texts()[0].strip().endswith("/me/2021/")
    assert (server.mail[0]["Reply-To"], part(client.get("/"), "foundation")) == (None, None)
    for piece in ("letterhead", "signatory"):
        assert render_to_string(f"foundation/{piece}.html").strip() == ""


def test_pages_letters_and_mail_carry_it(named, server, season, client, clerk, visit):
    assert part(client.get("/"), "foundation") == SHOWN
    letters = visit(clerk).post("/admin/access/", {"group": "all", "way": "letters"})
    assert text(letters).count(SHOWN) == 4 + 1  # and the footer, which is not printed
    assert "La directrice" in render_to_string("foundation/signatory.html")
    make.published(season)
    assert server.new_texts()[0].replace(" · ", " ").strip().endswith(SHOWN)
    assert server.mail[0]["Reply-To"] == "us@example.org"
    arabic = part(client.get("/", HTTP_ACCEPT_LANGUAGE="ar"), "foundation")
    assert arabic.startswith("مؤسسة الأعمال 1 rue du Port")


def test_the_trail_has_it(named):
    assert TrailEntry.objects.get(subject="foundation").changes["phone"] == ["", "+212537213737"]


def test_another_process_sees_a_change_within_a_minute(named, client, monkeypatch):
    client.get("/")
    Foundation.objects.update(name="Renamed")
    assert part(client.get("/"), "foundation") == SHOWN
    now = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: now() + 61)
    assert part(client.get("/"), "foundation").startswith("Renamed")
