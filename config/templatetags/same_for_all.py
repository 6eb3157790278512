"""`{% same_for_all %}…{% endsame_for_all %}`: a piece of a page that is rendered once and kept.

The piece sees the language and the values that the tag names, as in `{% same_for_all year=year %}`,
and no other variable. It is kept under those same values, so a visitor only ever gets what their
own values would have given.
"""

from collections.abc import Hashable, Mapping
from functools import lru_cache

from django import template
from django.conf import settings
from django.db.models import Model
from django.template.base import FilterExpression, Parser, Token, token_kwargs
from django.utils.safestring import SafeString
from django.utils.translation import get_language

register = template.Library()
_MOST_KEPT = 1024  # for each piece; the one that was used longest ago makes room


class SameForAll(template.Node):
    child_nodelists = ()  # A piece holds no block, so `extends` need not search it for each page.

    def __init__(
        self, nodelist: template.NodeList, named: Mapping[str, FilterExpression] | None = None
    ) -> None:
        self.nodelist = nodelist
        self.named = named or {}
        # With `typed`, text that is marked safe is kept apart from equal text that is not.
        self.rendered = lru_cache(_MOST_KEPT, typed=True)(self._render_with)

    def render(self, context: template.Context) -> SafeString:
        values = [expression.resolve(context) for expression in self.named.values()]
        return self.rendered(context.template, get_language(), *values)

    def _render_with(self, page: template.Template, language: str, *values: Hashable) -> SafeString:
        if any(isinstance(value, Model) for value in values):
            raise TypeError("A record stays equal to itself when it changes. Name its fields.")
        context = template.Context(dict(zip(self.named, values, strict=True)))
        context.update({"LANGUAGE_CODE": language, "LANGUAGES": settings.LANGUAGES})
        context.template = page
        with context.render_context.push_state(page):
            return self.nodelist.render(context)


@register.tag
def same_for_all(parser: Parser, token: Token) -> SameForAll:
    words = token.split_contents()[1:]
    named = token_kwargs(words, parser)
    if words:
        raise template.TemplateSyntaxError(f"same_for_all takes name=value, not “{words[0]}”.")
    nodelist = parser.parse(("endsame_for_all",))
    parser.delete_first_token()
    return SameForAll(nodelist, named)
