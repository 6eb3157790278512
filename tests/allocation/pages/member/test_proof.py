"""Proof, appeals on paper, and requests that were never recorded."""

from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from allocation.audit.bundle import data_files, fingerprint_of
from allocation.models import Appeal, Proof
from tests import factories as make
from tests.pages import heading, part, text
from tests.photos import phone_photo, photo_file

PDF = b"%PDF-1.4 made up"
JPEG = b"\xff\xd8\xff"
QUEUE = "/admin/allocation/appeal/"
CASES = Path(__file__).parents[3] / "typed-and-attached"


@pytest.fixture
def season(db):
    return make.season(subsidies=1)


@pytest.fixture
def members(season):
    return make.applicants(season, 2)


def test_proof_is_private_and_only_ever_a_download(members, as_member, visit, clerk):
    own, file = as_member(members[0]), SimpleUploadedFile("<b>.html", PDF)
    own.post("/me/2021/appeal/children/", {"value": "2", "proof": file})
    proof = Proof.objects.get()
    address, attach = f"/me/appeals/proof/?file={proof.pk}", "/me/2021/appeal/children/attach/"
    for got in (own.get(address), visit(clerk).get(f"{QUEUE}proof/{proof.pk}/")):
        assert got["Content-Disposition"] == f'attachment; filename="proof-{proof.pk}.pdf"'
        assert b"".join(got) == PDF
    other = as_member(members[1])
    assert other.get(address).status_code == 404
    assert other.get(attach).status_code == 404
    for _press in range(2):
        photo = photo_file()
        own.post(attach, {"proof": photo})
    assert list(Proof.objects.values_list("ending", flat=True)) == ["pdf", "jpg"]


@pytest.mark.parametrize(
    ("start", "size", "cause"),
    [
        (b"<svg>", 9, "of another kind"),
        (b"PK\x03\x04" + PDF, 9, "of another kind"),
        (PDF, 5_000_000, "too large"),
        (JPEG, 25_000_000, "too large"),
        (JPEG, 9, "damaged"),
        (b"<p>A file starts with %PDF-", 9, "damaged"),
    ],
)
def test_a_wrong_file_is_refused_and_the_message_is_kept(members, as_member, start, size, cause):
    file = SimpleUploadedFile("a.pdf", start + b"x" * size)
    form = {"value": "2", "message": "Twins", "proof": file}
    shown = text(as_member(members[0]).post("/me/2021/appeal/children/", form))
    assert cause in shown and "at most 5 MB" in shown and "Twins" in shown
    assert not Appeal.objects.exists()


def appeal_with(client, case):
    file = SimpleUploadedFile("صورة (1) ; reçu d’été.JPG", (CASES / case).read_bytes())
    return client.post("/me/2021/appeal/children/", {"value": "2", "proof": file})


@pytest.mark.parametrize(
    "case", ["sideways-odd-gps-tag.jpg", "no-end-marker.jpg", "control-sideways-with-gps.jpg"]
)
def test_a_photo_that_a_browser_shows_is_stored_upright(members, as_member, case):
    appeal_with(as_member(members[0]), case)
    image = Image.open(BytesIO(Proof.objects.get().content))
    assert not image.getexif()
    small = image.convert("L").resize((20, 20))
    corners = [(1, 1), (18, 1), (1, 18), (18, 18)]
    assert [corner for corner in corners if small.getpixel(corner) < 100] == [(1, 1)]


def test_a_long_screenshot_stays_wide_enough_to_read(members, as_member):
    appeal_with(as_member(members[0]), "long-screenshot.png")
    assert Image.open(BytesIO(Proof.objects.get().content)).width == 600


@pytest.mark.parametrize(
    "case", ["pdf-leading-bytes.pdf", "control-pdf-opens-without-password.pdf"]
)
def test_a_pdf_that_opens_is_stored_as_it_came(members, as_member, case):
    appeal_with(as_member(members[0]), case)
    proof = Proof.objects.get()
    assert (proof.ending, bytes(proof.content)) == ("pdf", (CASES / case).read_bytes())


def test_a_pdf_that_needs_a_password_is_refused_with_that_cause(members, as_member):
    assert "needs a password" in text(appeal_with(as_member(members[0]), "pdf-with-password.pdf"))
    assert not Appeal.objects.exists()


@pytest.mark.slow
def test_an_ordinary_phone_photo_is_taken_and_shrunk(members, as_member):
    photo = phone_photo()
    assert photo.size > 6_000_000
    as_member(members[0]).post("/me/2021/appeal/children/", {"value": "2", "proof": photo})
    assert len(Proof.objects.get().content) <= 1_500_000


def test_staff_enter_an_appeal_that_came_on_paper(members, visit, clerk):
    client = visit(clerk)
    facts = client.post(f"{QUEUE}add/", {"member": "C1-002", "season": 2021}).url
    assert f'href="{facts}children/"' in client.get(facts).text
    page = client.post(f"{facts}children/", {"value": "3"}, follow=True)
    assert "It came on paper. Entered by: clerk" in text(page)
    assert Appeal.objects.values_list("member", "claimed_value").get() == (members[1].pk, "3")


def test_a_lost_request_is_recovered_by_appeal(season, members, as_member, visit, clerk):
    run = make.published(season)
    client = as_member(make.member("lost", marital_status="married"))
    assert part(client.get("/me/2021/"), "appeal")
    form = {"service": "subsidy", "value": "2021-05-03T10:00", "message": "At the desk"}
    client.post("/me/2021/appeal/request/", form)
    page = f"{QUEUE}{Appeal.objects.get().pk}/"
    assert part(visit(clerk).get(page), "outcome") == "Outcome No request Selected"
    assert "joins the waiting list, in place 1" in text(visit(clerk).get(page))
    visit(clerk).post(page, {"verdict": "uphold"})
    assert "place 1" in heading(client.get("/me/2021/"))
    assert [client.get(f"/me/2021/{name}/").status_code for name in ("why", "letter")] == [200] * 2
    make.command("give_up", 2021, "C1-001")
    assert make.holders(season) == {1: "lost"}
    assert fingerprint_of(data_files(run)) == run.fingerprint
