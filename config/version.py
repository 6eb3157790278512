"""The release's number. Raise it for each release: stored results are tied to it."""

VERSION = "0.4.0"
