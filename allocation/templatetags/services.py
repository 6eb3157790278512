"""How a shared template asks a service for its words and its pieces."""

from django import template
from django.utils.safestring import SafeString

from allocation.wording.services import WORDING

register = template.Library()


@register.simple_tag
def service_says(service: str, name: str, **values: object) -> str:
    text = str(getattr(WORDING[service], name))
    return text % values if values else text


@register.simple_tag(takes_context=True)
def service_part(context: template.Context, service: str, name: str) -> SafeString:
    """Include one of the service's `Parts`, with the variables of the page."""
    if not (path := getattr(WORDING[service].parts, name)):
        return SafeString("")
    assert context.template
    return context.template.engine.get_template(path).render(context)
