"""The staff's and the members' guides, from their Markdown sources in `docs/help/`."""

import re
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt

# The anchor works on a code forge too, and is the same in every language.
_HEADING = re.compile(r'^## <a id="([a-z-]+)"></a>(.+)$', re.MULTILINE)


class Section(NamedTuple):
    anchor: str
    title: str
    html: SafeString


class Guide(NamedTuple):
    title: str
    intro: SafeString
    sections: list[Section]


@cache
def guide(name: str, language: str) -> Guide:
    """`name` is `staff` or `members`."""
    source = (settings.HELP_DIR / f"{name}.{language}.md").read_text(encoding="utf-8")
    opening, *parts = _HEADING.split(source)
    title, _newline, intro = opening.partition("\n")
    sections = [
        Section(anchor, heading, _as_html(text))
        for anchor, heading, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
    ]
    return Guide(title.removeprefix("# "), _as_html(intro), sections)


def _as_html(text: str) -> SafeString:
    """Raw HTML in a source stays text. An image loads only when its reader scrolls to it."""
    html = MarkdownIt("commonmark", {"html": False}).enable("table").render(text)

    def served(image: re.Match[str]) -> str:
        return f'<img loading="lazy" src="{reverse("public:help_image", args=[image[1]])}"'

    html = re.sub(r'<img src="images/([\w.-]+)"', served, html)
    return SafeString(html.replace("<table>", '<table class="data">'))
