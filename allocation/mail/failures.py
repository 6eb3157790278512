"""Why a message did not leave, and so who has to wait."""

import re
from enum import Enum, auto

from django.utils.translation import gettext as _

# Servers disagree on codes (RFC 3463), so their usual words count too.
CAP = re.compile(
    r"\b[45]\.4\.5\b|(daily|hourly|sending|submission|rate|relay).{0,12}(limit|quota)"
    r"|too many (messages|e?-?mails)|throttl|error=429",
    re.IGNORECASE,
)
PASSWORD = re.compile(r"^(53[0458])\b|\b5\.7\.[89]\b|error=40[13]")
SENDER = re.compile(r"^(421|454)\b|\b[45]\.1\.[78]\b|relay|sender|sendas", re.IGNORECASE)
MAILBOX = re.compile(
    r"\b[45]\.(1\.([0-36]|10)|2\.[1-3])\b|no such|(user|recipient) unknown"
    r"|unknown (user|recipient)|mailbox",
    re.IGNORECASE,
)


class Blame(Enum):
    SENDER = auto()  # every message would meet the same, so all wait
    RECIPIENT = auto()  # this one waits
    ADDRESS = auto()  # this one can never arrive
    UNKNOWN = auto()  # this one waits, and all do if it keeps happening


class Failure(Exception):
    def __init__(self, blame: Blame, cause: str) -> None:
        super().__init__(cause)
        self.blame, self.cause = blame, cause.replace("\0", "")[:500]


def blame_for(reply: str) -> Blame:
    """Of a mail server's reply to a recipient or a message, such as `550 5.1.1 No such user`."""
    words = re.sub(r"\S+@\S+", "", reply)  # an address may hold any word
    if CAP.search(words) or PASSWORD.search(words):
        return Blame.SENDER
    if MAILBOX.search(words) and "sender" not in words.lower():
        return Blame.ADDRESS if reply.startswith("5") else Blame.RECIPIENT
    return Blame.SENDER if SENDER.search(words) else Blame.UNKNOWN


def in_words(cause: str) -> str:
    """What staff can make of a pause."""
    if CAP.search(cause):
        return _("The provider’s limit on sending has been reached.")
    if PASSWORD.search(cause):
        return _("The provider refuses our user name or password. Tell whoever runs the site.")
    if re.match(r"\d{3} ", cause):
        return _("The provider refuses our messages. If this lasts, tell whoever runs the site.")
    return _("We cannot get through to the provider. If this lasts, tell whoever runs the site.")
