"""The list of event types, with a module for each subject. Importing it fills `events.TYPES`."""

from members.trail.types import accounts, awards, centres, money, register, seasons, site

__all__ = ["accounts", "awards", "centres", "money", "register", "seasons", "site"]
