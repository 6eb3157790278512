"""DATABASE_URL and REDIS_URL. They may hold a password, so no refusal quotes them."""

import re
import warnings
from collections.abc import Collection
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from config.environment import env, not_understood

# Without these, Celery accepts any certificate.
VERIFIED = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}


def database_of(url: str, engines: Collection[str]) -> dict[str, Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            database = env.db_url_config(url)
    except ValueError:
        database = {}
    if database.get("ENGINE") not in engines:
        shape = "look like postgres://USER:PASSWORD@HOST:PORT/NAME. Unset it to use SQLite"
        raise not_understood("DATABASE_URL", shape)
    return dict(database)


def redis_of(url: str) -> str:
    if not url:
        return ""
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("redis", "rediss") and parts.port != 0
    except ValueError:
        sound = False
    if not sound or not re.fullmatch(r"/?\d*", parts.path):
        raise not_understood("REDIS_URL", "look like redis://HOST:PORT/0, or rediss:// for TLS")
    if parts.scheme == "redis":
        return url
    options = dict(parse_qsl(parts.query))
    for name, value in VERIFIED.items():
        if options.get(name, value).lower().removeprefix("cert_") != value:
            advice = f"not change {name}. To trust your own authority, add ?ssl_ca_certs=FILE"
            raise not_understood("REDIS_URL", advice)
    return parts._replace(query=urlencode(options | VERIFIED)).geturl()
