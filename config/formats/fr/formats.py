from config.formats.en.formats import *
from config.formats.fr import ordinals as ordinals

DATE_FORMAT = "jS F Y"
DATETIME_FORMAT = "jS F Y, H:i:s"
MONTH_DAY_FORMAT = "jS F"
DECIMAL_SEPARATOR = ","
