"""Pieces of the directorate's pages."""

from typing import Any

from django import template

from allocation.console.menu import current_item, menu_of

register = template.Library()


@register.inclusion_tag("admin/includes/menu.html", takes_context=True)
def console_menu(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    sections = menu_of(request)
    current = current_item([item for _, items in sections for item in items], request.path)
    return {"sections": sections, "current": current, "user": request.user}
