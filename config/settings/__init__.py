"""Settings come from the environment alone. docs/deployment.md lists the variables."""

from config.settings.accounts import *
from config.settings.base import *
from config.settings.mail import *
from config.settings.security import *
from config.settings.services import *
