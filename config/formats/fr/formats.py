from config.formats.en.formats import *
