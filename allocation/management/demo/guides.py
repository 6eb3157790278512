"""Made-up descriptions of the demo's centres, and pictures of them that are drawn here."""

import math
from datetime import time
from io import BytesIO
from random import Random

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw, ImageOps

from allocation.actions.stays.guides import add_photo, describe
from allocation.models import Centre, UnitType
from allocation.models.guide import DESCRIPTIONS

# Each centre's town, its description in Arabic, French and English, and its land's two colours.
_CENTRES = {
    "Blue Dunes": (
        ("Agadir", "أكادير"),
        (
            "مركز خيالي على شاطئ رملي، فيه مسبح وناد للأطفال.",
            "Un centre fictif sur une plage de sable, avec piscine et club pour enfants.",
            "A made-up centre on a sandy beach, with a pool and a children’s club.",
        ),
        ("#2f8fb5", "#ecd29b"),
    ),
    "Cedar Lodge": (
        ("Ifrane", "إفران"),
        (
            "مركز خيالي وسط الغابة، لياليه باردة وحوله مسارات للمشي.",
            "Un centre fictif en forêt, aux nuits fraîches, entouré de sentiers.",
            "A made-up centre in the forest, with cool nights and walks all around.",
        ),
        ("#5d7f8c", "#5f9455"),
    ),
    "Coral Bay": (
        ("Al Hoceïma", "الحسيمة"),
        (
            "مركز خيالي يطل على خليج هادئ، على بعد عشر دقائق من المدينة.",
            "Un centre fictif au-dessus d’une baie calme, à dix minutes de la ville.",
            "A made-up centre above a calm bay, ten minutes from town.",
        ),
        ("#1fa6a0", "#e3a587"),
    ),
    "Palm Grove": (
        ("Marrakech", "مراكش"),
        (
            "مركز خيالي وسط حديقة ظليلة، فيه مسبحان ومطعم.",
            "Un centre fictif dans un jardin ombragé, avec deux piscines et un restaurant.",
            "A made-up centre in a shaded garden, with two pools and a restaurant.",
        ),
        ("#b9714a", "#d9b46b"),
    ),
}
_TYPES = {
    "Apartment": (
        "غرفتان ومطبخ صغير وشرفة.",
        "Deux pièces, une kitchenette et un balcon.",
        "Two rooms, a small kitchen and a balcony.",
    ),
    "Chalet": (
        "ثلاث غرف ومطبخ وحديقة.",
        "Trois pièces, une cuisine et un jardin.",
        "Three rooms, a kitchen and a garden.",
    ),
}
_SKIES = (("#6db9e8", "#e6f4fa"), ("#7a6bb0", "#fbc687"), ("#9fd0e8", "#fdf1d8"))
_WIDTH, _HEIGHT = 1280, 800


def add_guides() -> None:
    random = Random(1)  # Its own, so that the pictures change none of the demo's requests.
    hours = {"arrive_from": time(15), "arrive_until": time(21), "leave_by": time(11)}
    for name, ((town, town_ar), texts, land) in _CENTRES.items():
        centre = Centre.objects.get(name=name)
        details = {"town": town, "town_ar": town_ar, **hours, **_descriptions(texts)}
        describe(centre=centre, details=details, actor=None)
        for type_ in UnitType.objects.filter(name__in=_TYPES):
            rooms = _descriptions(_TYPES[type_.name])
            describe(centre=centre, type=type_, details=rooms, actor=None)
        for sky in _SKIES:
            add_photo(centre=centre, file=_landscape(sky, land, random), actor=None)


def _descriptions(texts: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(DESCRIPTIONS, texts, strict=True))


def _landscape(sky: tuple[str, str], land: tuple[str, str], random: Random) -> SimpleUploadedFile:
    """A sun, two rolling bands of land or sea, and a row of houses."""
    image = ImageOps.colorize(Image.linear_gradient("L").resize((_WIDTH, _HEIGHT)), *sky)
    pen = ImageDraw.Draw(image)
    pen.circle((random.randint(150, 1100), random.randint(120, 260)), 70, fill="#f9d976")
    for level, colour in zip((390, 540), land, strict=True):
        shift = random.uniform(0, math.tau)
        ridge = [(x, level + 35 * math.sin(shift + x / 210)) for x in range(0, _WIDTH + 1, 8)]
        pen.polygon([*ridge, (_WIDTH, _HEIGHT), (0, _HEIGHT)], fill=colour)
    for left in range(random.randint(60, 200), _WIDTH - 200, 290):
        top = random.randint(560, 630)
        pen.rectangle((left, top, left + 170, top + 110), fill="#fffaf0")
        pen.polygon([(left - 16, top), (left + 85, top - 62), (left + 186, top)], fill="#b5533c")
        pen.rectangle((left + 28, top + 42, left + 66, top + 110), fill="#1f6f9c")
        pen.rectangle((left + 100, top + 36, left + 142, top + 72), fill="#1f6f9c")
    file = BytesIO()
    image.save(file, "JPEG", quality=92)
    return SimpleUploadedFile("picture.jpg", file.getvalue())
