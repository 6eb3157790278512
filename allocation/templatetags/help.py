from functools import cache

from django import template
from django.urls import reverse

from allocation.pages.help import section_for

register = template.Library()
_ROUTES = {"staff": "help", "members": "public:help"}


@register.simple_tag(takes_context=True)
def help_url(context: template.Context, guide: str) -> str:
    """The address of the section that explains the page being shown."""
    match = getattr(context.get("request"), "resolver_match", None)
    return _address(guide, match.view_name if match else "")


@cache
def _address(guide: str, route: str) -> str:
    anchor = section_for(guide, route)
    return reverse(_ROUTES[guide]) + (f"#{anchor}" if anchor else "")
