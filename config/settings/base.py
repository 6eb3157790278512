import os
import shutil
from importlib.util import find_spec
from zoneinfo import ZoneInfo

from config.environment import ASSETS_DIR, PACKAGE_DIR, data_dir, env, not_understood

DATA_DIR = data_dir()
try:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    raise not_understood("DATA_DIR", f"be a folder that can be made ({error})") from None
DEBUG = env.bool("DEBUG", default=False)
DEMO = env.bool("SUBSIDIES_DEMO", default=False)  # set by the `demo` command alone

INSTALLED_APPS = [
    "config.apps.ProjectConfig",
    "members",
    "allocation",
    "config.apps.ConsoleConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "import_export",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_otp.plugins.otp_static",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "config.context.site",
            ],
        },
    }
]

USE_TZ = True
TIME_ZONE = env.str("TIME_ZONE", default="Africa/Casablanca")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise not_understood("TIME_ZONE", "be a name such as Africa/Casablanca", TIME_ZONE) from None
LANGUAGE_CODE = "en"
LANGUAGES = [("ar", "العربية"), ("fr", "Français"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "config.formats"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
HELP_DIR = ASSETS_DIR / "docs" / "help"
# WhiteNoise indexes the source folders at start, so no install needs `collectstatic`.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

IMPORT_EXPORT_IMPORT_PERMISSION_CODE = "import"
IMPORT_EXPORT_EXPORT_PERMISSION_CODE = "export"

SOLVER = env.str("SOLVER", default="cbc")
if SOLVER not in ("cbc", "highs") and not shutil.which(SOLVER):
    raise not_understood("SOLVER", "be cbc, highs or the path of a CBC program", SOLVER)
if SOLVER == "highs" and not find_spec("highspy"):
    raise SystemExit("SOLVER is highs, which is not installed: pip install highspy")
SOLVER_TIME_LIMIT = env.float("SOLVER_TIME_LIMIT", default=600, least=0.001)
WEB_CONCURRENCY = env.int("WEB_CONCURRENCY", default=min(os.cpu_count() or 1, 4), least=1)
