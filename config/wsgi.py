import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from members.base.garbage_collection import keep_what_is_loaded

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()
import_module(settings.ROOT_URLCONF)  # Otherwise the first visitor waits for the views to load.
keep_what_is_loaded()
