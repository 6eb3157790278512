import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from allocation.actions.stays.guides import add_photo
from allocation.actions.stays.residences import copy_offer
from allocation.models import Centre
from tests import factories as make
from tests.allocation.actions.stays.inventory import residence
from tests.pages import form_of, part, text
from tests.photos import phone_photo, photo_file


@pytest.fixture
def agadir(db):
    return residence(make.season(), [1, 1], price=900, C1=450)[0].residence


def office(agadir, page):
    return f"/admin/allocation/residence/2021/centre/{agadir.centre_id}/{page}/"


def test_staff_describe_a_centre_once_and_members_read_it_next_year(
    agadir, visit, clerk, as_member
):
    desk, page = visit(clerk), office(agadir, "guide")
    typed = {
        "town": "Taghazout",
        "phone": "0537213737",
        "arrive_from": "15:00",
        "description_fr": "Sur la plage",
        "description_ar": "على الشاطئ",
        f"type{agadir.type_id}-description_en": "A balcony",
    }
    desk.post(page, form_of(desk.get(page)) | typed)
    copy_offer(season=make.season(2022), actor=None)
    client, address = as_member(make.member("1")), f"/me/centres/{agadir.centre_id}/"
    assert part(client.get("/me/centres/"), "centres") == "Agadir Taghazout Studio 450 MAD"
    shown = text(client.get(address))
    for words in ("Sur la plage", "05 37 21 37 37", "Arrival from 15:00", "A balcony", "July 2022"):
        assert words in shown
    assert "900" not in shown
    assert "على الشاطئ" in text(client.get(address, headers={"accept-language": "ar"}))
    assert "450 MAD – 900 MAD" in text(desk.get(address))
    make.command("check_records")


def test_photos_are_added_ordered_and_removed(agadir, visit, clerk):
    desk, address = visit(clerk), office(agadir, "photos")
    red = photo_file(Image.new("RGB", (9, 9), "red"))
    files = [photo_file(), SimpleUploadedFile("notes.txt", b"words"), red, photo_file()]
    page = desk.post(address, {"photos": files}, follow=True)
    assert "notes.txt · This is not a photo" in page.content.decode()
    first, second = agadir.centre.photos.all()
    desk.post(address, {"first": second.pk})
    assert list(agadir.centre.photos.all()) == [second, first]
    desk.post(address, {"remove": second.pk})
    assert list(agadir.centre.photos.all()) == [first]


@pytest.mark.slow
def test_a_list_of_15_centres_weighs_under_500_kb(agadir, as_member, settings):
    add_photo(centre=agadir.centre, file=phone_photo((700, 500)), actor=None)
    photo = agadir.centre.photos.get()
    for number in range(14):
        residence(agadir.season, [1], centre=f"Centre {number}")
        Centre.objects.get(name=f"Centre {number}").photos.create(small=photo.small, large=b"")
    client = as_member(make.member("1"))
    page = client.get("/me/centres/").content
    addresses = re.findall(r'(?:<link[^>]* href|src)="(.*?)"', page.decode())
    addresses += [f"/static/fonts/noto-sans-arabic-{weight}.woff2" for weight in (400, 600)]
    answers = [client.get(address) for address in addresses]
    assert {answer.status_code for answer in answers} == {200}
    assert sum("photos" in address for address in addresses) == 15
    assert len(page) + sum(len(b"".join(answer)) for answer in answers) < 500_000
