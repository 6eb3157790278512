"""`make screenshots` runs this to make the guides' pictures again, from a small made-up site."""

from datetime import timedelta
from io import BytesIO
from random import Random

from django.conf import settings
from django.utils import timezone
from PIL import Image

from allocation.actions.appeals import send_appeal
from allocation.management.demo import own_rule
from allocation.management.demo.people import people
from members.models import Worker
from tests import factories as make


def test_make_the_screenshots(new_page, director):
    own_rule.add_facts()
    facts = own_rule.members_facts()
    season = make.open_season(subsidies=3, criteria=own_rule.criteria())
    members = []
    for person in people(6, Random(1)):
        details = person._replace(active=True)._asdict()
        members.append(make.member(details.pop("member_number"), facts=next(facts), **details))
    for member in members[1:]:
        make.request(season, member)
    claim = {"fact": "children", "value": "7", "message": ""}
    send_appeal(season=season, member=members[1], actor=director, **claim)
    # Without a worker's heartbeat, each page of the console would carry a warning.
    Worker.objects.create(name="screenshots", seen_at=timezone.now() + timedelta(hours=1))
    applicant = make.account(members[0])
    for language, _name in settings.LANGUAGES:
        console = new_page(director, language, 1200)
        save(console, "/admin/", f"home.{language}")
        save(console, f"/admin/criteria/{season.year}/", f"criteria.{language}")
        save(new_page(applicant, language, 360), f"/me/{season.year}/apply/", f"apply.{language}")


def save(page, address, name):
    assert page.goto(address).ok
    page.evaluate("document.fonts.ready")
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(64).save(settings.HELP_DIR / "images" / f"{name}.png", optimize=True)
