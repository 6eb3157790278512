from django import template

from allocation.pages.member import desk
from members.models import Member

register = template.Library()


@register.simple_tag(takes_context=True)
def member_url(context: template.Context, name: str, *args: object) -> str:
    """One of the member's pages, for the member or for staff who act for them."""
    return desk.member_url(context.get("request"), name, *args)


@register.simple_tag(takes_context=True)
def acting_for(context: template.Context) -> Member | None:
    return desk.acting_for(context.get("request"))
