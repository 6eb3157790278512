"""Why a message did not leave, and so who has to wait."""

import re
from enum import Enum, auto

from django.utils.translation import gettext as _

# Servers disagree on codes (RFC 3463), so their usual words count too.
CAP = re.compile(
    r"\b[45]\.4\.5\b|(daily|hourly|sending|submission|rate|relay).{0,12}(limit|quota)"
    r"|too many (messages|e?-?mails)|throttl|error=(20)?429",
    re.IGNORECASE,
)
PASSWORD = re.compile(r"^(53[0458])\b|\b5\.7\.[89]\b|error=(40[13]|20003)\b")
SENDER = re.compile(r"^(421|454)\b|\b[45]\.1\.[78]\b|relay|sender|sendas", re.IGNORECASE)
# The provider's own system is in trouble: RFC 3463's codes 4.3.x, and 4.4.x for its network.
_SYSTEM = re.compile(r"^4\d\d\b.*\b4\.[34]\.\d\b")
_CREDIT = re.compile(r"error=402\b|credit|balance|funds", re.IGNORECASE)
# Apprise ends its report with the HTTP status, or for Twilio with Twilio's own code. Those from
# 10000 to 20999 are about the account, and the others here are about the sender's number.
_GATEWAY = re.compile(
    r"connection error|error=(3\d\d|40[458]|5\d\d|(1\d|20)\d{3}|21212|21606|21659|21660)\b",
    re.IGNORECASE,
)
# Twilio's codes for a number that is invalid, has opted out, or is no mobile.
_NUMBER = re.compile(r"error=(21211|21610|21614)\b")
NO_ANSWER = "No answer in time. The text may have left."
MAILBOX = re.compile(
    r"\b[45]\.(1\.([0-36]|10)|2\.[1-3])\b|no such|(user|recipient) unknown"
    r"|unknown (user|recipient)|mailbox",
    re.IGNORECASE,
)


class Blame(Enum):
    SENDER = auto()  # every message would meet the same, so all wait
    RECIPIENT = auto()  # this one waits
    ADDRESS = auto()  # this one can never arrive
    SILENCE = auto()  # it may have left, so all wait and this one is repeated only once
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
    return Blame.SENDER if SENDER.search(words) or _SYSTEM.search(words) else Blame.UNKNOWN


def blame_for_text(report: str) -> Blame:
    """Of apprise's report on a text, such as `Failed to send …: Unauthorized, error=401.`"""
    if _NUMBER.search(report):
        return Blame.ADDRESS
    if any(pattern.search(report) for pattern in (CAP, PASSWORD, _CREDIT, _GATEWAY)):
        return Blame.SENDER
    return Blame.UNKNOWN


def in_words(cause: str) -> str:
    """What staff can make of a pause."""
    if CAP.search(cause):
        return _("The provider’s limit on sending has been reached.")
    if PASSWORD.search(cause):
        return _("The provider refuses our user name or password. Tell whoever runs the site.")
    if _CREDIT.search(cause):
        return _("The account with the provider has no credit left.")
    if re.match(r"\d{3} ", cause) or re.search(r"error=(?!5\d\d\b)", cause):
        return _("The provider refuses our messages. If this lasts, tell whoever runs the site.")
    return _("We cannot get through to the provider. If this lasts, tell whoever runs the site.")
