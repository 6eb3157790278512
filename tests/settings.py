"""The real settings, on a scratch folder. TEST_DATABASE_URL and TEST_REDIS_URL pick services."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="subsidies-test-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["DATA_DIR"] = _scratch
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = os.environ.get("TEST_REDIS_URL", "")
for _name in ("EMAIL_URL", "SMS_URL", "TIME_ZONE", "ALLOWED_HOSTS", "DEBUG"):
    os.environ.pop(_name, None)
os.environ["EMAIL_RATE"] = os.environ["SMS_RATE"] = ""

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

if not os.environ["DATABASE_URL"]:
    # A file, not memory: threads must meet the same locks as in production.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_scratch, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    # PostgreSQL keeps no order that was not asked for, so nothing may lean on SQLite's.
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA reverse_unordered_selects=ON"
    # The tests go through far more different queries than the 128 that are kept by default.
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 4000
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = os.environ["REDIS_URL"] or "memory://"
WHITENOISE_AUTOREFRESH = True  # or each new test client would index every static file
