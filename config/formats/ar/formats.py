from config.formats.en.formats import *

DATETIME_FORMAT = "j F Y، H:i:s"
