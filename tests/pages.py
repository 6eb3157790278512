"""Reading a page as a user would."""

import re
from html import unescape
from html.parser import HTMLParser
from typing import NamedTuple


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


class _Form(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.area = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and "name" in given:
            if given.get("type") not in ("checkbox", "radio") or "checked" in given:
                self.values[given["name"]] = given.get("value", "on" * ("checked" in given))
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and ("selected" in given or self.select not in self.values):
            self.values[self.select] = given["value"]
        elif tag == "textarea":
            self.area = given["name"]

    def handle_data(self, data):
        if self.area:
            self.values[self.area], self.area = data.strip(), None


def form_of(response):
    """What a browser would send from the page, untouched."""
    assert response.status_code == 200
    parser = _Form()
    parser.feed(response.content.decode().partition("<main")[2])
    return parser.values


def mark_each_call_made(client, address):
    """Press the button on each row of the To call list at this address."""
    for action in re.findall(r'formaction="([^"]*)" name="told"', client.get(address).text):
        client.post(action, {"told": ""})


class Button(NamedTuple):
    label: str
    url: str
    posts: bool


_MAIN_BUTTON = re.compile(
    r'<a class="btn " href="(?P<href>[^"]*)">(?P<link>.*?)</a>'
    r'|<form method="post" action="(?P<action>[^"]*)"><input[^>]*>'
    r'<button class="btn ">(?P<button>.*?)</button>'
)


def main_button(response):
    """The first button of a staff page that stands out, or None."""
    assert response.status_code == 200
    if found := _MAIN_BUTTON.search(response.text):
        label, address = found["link"] or found["button"], found["href"] or found["action"]
        return Button(unescape(label), unescape(address), bool(found["action"]))
    return None


def work_lines(response):
    """By its label, the address of each line of the work list."""
    return {label: address for address, label in work_links(response)}


def work_links(response):
    assert response.status_code == 200
    table = response.text.partition('id="work"')[2].partition("</table>")[0]
    if "Nothing waits for your role" in table:
        return []
    links = re.findall(r'<th scope="row">\s*<a href="([^"]*)">(.*?)</a>', table)
    return [(unescape(address), unescape(label)) for address, label in links]
