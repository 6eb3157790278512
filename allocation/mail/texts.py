"""Handing a text message to the gateway that SMS_URL names."""

from urllib.parse import quote

from django.conf import settings

from allocation.mail.composing import as_text
from allocation.mail.drafts import Draft
from allocation.mail.failures import CAP, PASSWORD, Blame, Failure


class Texter:
    def send(self, draft: Draft, patient: bool) -> None:
        from apprise import Apprise, logger  # an optional extra

        logger.propagate = False  # its log quotes members' numbers
        gateway = Apprise(settings.SMS_URL.replace("{phone}", quote(draft.address)))
        if result := gateway.notify(body=as_text(draft), body_format="text"):
            return
        cause = " ".join(entry.message for entry in result.logs()) or result.status.name
        ours = CAP.search(cause) or PASSWORD.search(cause)
        # Apprise does not say whether the number or the gateway was at fault.
        raise Failure(Blame.SENDER if ours else Blame.UNKNOWN, cause)

    def close(self) -> None:
        """Each text has its own connection."""
