"""`{% same_for_all %}…{% endsame_for_all %}`: a piece of a page, rendered once for each language.

The piece is given the language and no other variable, so what is kept cannot hold anyone's data.
"""

from django import template
from django.conf import settings
from django.template.base import Parser, Token
from django.utils.safestring import SafeString
from django.utils.translation import get_language

register = template.Library()


class SameForAll(template.Node):
    def __init__(self, nodelist: template.NodeList) -> None:
        self.nodelist = nodelist
        self.rendered: dict[str, SafeString] = {}

    def render(self, context: template.Context) -> SafeString:
        language = get_language()
        if language not in self.rendered:
            known = {"LANGUAGE_CODE": language, "LANGUAGES": settings.LANGUAGES}
            self.rendered[language] = self.nodelist.render(context.new(known))
        return self.rendered[language]


@register.tag
def same_for_all(parser: Parser, token: Token) -> SameForAll:
    nodelist = parser.parse(("endsame_for_all",))
    parser.delete_first_token()
    return SameForAll(nodelist)
