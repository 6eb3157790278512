from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from config.environment import data_dir, env

if env.str("EMAIL_URL", default=""):
    globals().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = data_dir() / "mail"
EMAIL_TIMEOUT = 20

# Links in mail and letters start with this. A request's Host header is the sender's to choose.
SITE_URL = (env.str("SITE_URL", default="") or "http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname:
    raise ImproperlyConfigured(f"SITE_URL must look like https://example.org, not {SITE_URL!r}.")
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", default="") or (
    f"no-reply@{'localhost' if ':' in _site.hostname else _site.hostname}"
)
# Mail and letters carry each of these for a member whose own language is not known yet.
MEMBER_LANGUAGES = env.list("MEMBER_LANGUAGES", default=["ar", "fr"]) or ["ar", "fr"]
