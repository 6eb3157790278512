"""Reading a page as a user would."""

import re
from html import unescape


def text(response):
    assert response.status_code == 200
    main = response.content.decode().partition("<main")[2].partition(">")[2]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", main)).split())


def heading(response):
    assert response.status_code == 200
    return unescape(re.search(r"<h1[^>]*>(.*?)</h1>", response.content.decode())[1])


def whole(response):
    """Everything that the user receives, but the form token, which differs every time."""
    body = re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.content.decode())
    return response.status_code, response.get("Location"), body


def hidden(response, name):
    return re.search(rf'name="{name}" value="([^"]*)"', response.content.decode())[1]


def part(response, id):
    """The text of one element, or None if the page lacks it."""
    assert response.status_code == 200
    found = re.search(rf'<(\w+)[^>]* id="{id}"[^>]*>(.*?)</\1>', response.content.decode(), re.S)
    return found and " ".join(unescape(re.sub(r"<[^>]*>", " ", found[2])).split())
