"""The product's settings, with one more address: the empty page."""

from config.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.urls"
