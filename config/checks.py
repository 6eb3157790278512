"""What `check --deploy` asks beyond Django's own list."""

from django.conf import settings
from django.core import checks


@checks.register(checks.Tags.security, deploy=True)
def the_proxy_is_trusted(**kwargs: object) -> list[checks.Error]:
    if not settings.HTTPS or settings.TRUSTED_PROXIES:
        return []
    problem = (
        "HTTPS is set but TRUSTED_PROXIES is 0, so every visitor seems to come from the proxy, "
        "and all share one allowance of attempts."
    )
    hint = "Set TRUSTED_PROXIES to the number of proxies in front of the site, usually 1."
    return [checks.Error(problem, hint=hint, id="config.E001")]
